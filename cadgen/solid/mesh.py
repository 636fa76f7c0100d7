"""Makes watertight meshes, and writes them as STL and 3MF."""

import io
import zipfile
from xml.sax.saxutils import quoteattr

import cadquery as cq
import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.TopAbs import TopAbs_REVERSED
from OCP.TopLoc import TopLoc_Location
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from cadgen.core.errors import refusal
from cadgen.core.findings import FindingType, Place
from cadgen.geometry.arcs import Array

MESH_NOT_WATERTIGHT = FindingType(
    "mesh-not-watertight",
    "error",
    meaning="The mesh for the STL or 3MF file has a gap: some edge does not have exactly two triangles. "
    "Only a build finds this.",
    action="Try a smaller or a larger `mesh.chord_error`.",
)


_WELD = 3e-4
"""Points nearer than this, in mm, are one vertex.

The kernel itself merges some such points, on flat faces only.
"""
_MAX_FACET_ANGLE = 0.5
"""Neighbouring facets turn by at most this, in radians, so that small holes stay round."""
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_3MF = "http://schemas.microsoft.com/3dmanufacturing"


def _welded(points: Array) -> tuple[Array, Array]:
    """Returns the distinct vertices in single precision, and the index of each point among them."""
    distinct, index = np.unique(points.astype(np.float32) + 0, axis=0, return_inverse=True)
    first, second = cKDTree(distinct).query_pairs(_WELD, output_type="ndarray").T
    links = coo_matrix((np.ones(len(first)), (first, second)), (len(distinct), len(distinct)))
    cluster = connected_components(links, directed=False)[1].astype(int)
    return distinct[np.unique(cluster, return_index=True)[1]], cluster[index.ravel()]


def triangulate(solid: cq.Solid, chord_error: float) -> tuple[Array, Array]:
    """Returns the vertices, and the triangles that share them, counter-clockwise from outside."""
    solid = solid.copy()
    # The error is absolute, where cadquery's own is relative to each edge. The kernel may overshoot it.
    BRepMesh_IncrementalMesh(solid.wrapped, chord_error / 2, False, _MAX_FACET_ANGLE, False)
    corners = []
    for face in solid.Faces():
        place = TopLoc_Location()
        if (mesh := BRep_Tool.Triangulation_s(face.wrapped, place)) is not None:
            nodes = np.array(
                [mesh.Node(k + 1).Transformed(place.Transformation()).Coord() for k in range(mesh.NbNodes())]
            )
            facets = np.array([mesh.Triangle(k + 1).Get() for k in range(mesh.NbTriangles())]) - 1
            corners.append(nodes[facets[:, :: -1 if face.wrapped.Orientation() == TopAbs_REVERSED else 1]])
    vertices, index = _welded(np.concatenate(corners).reshape(-1, 3))
    triangles = index.reshape(-1, 3)
    triangles = triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)]
    following = np.roll(triangles, -1, axis=1)
    forth, back = (
        np.sort((a * len(vertices) + b).ravel()) for a, b in ((triangles, following), (following, triangles))
    )
    if not np.array_equal(forth, back) or not np.diff(forth).all():
        raise refusal(
            MESH_NOT_WATERTIGHT,
            "The mesh has a gap, so it was not written. Try another mesh.chord_error.",
            place=Place(("mesh", "chord_error")),
        )
    return vertices, triangles


def stl_bytes(vertices: Array, triangles: Array) -> bytes:
    """Returns a binary STL file."""
    corners = vertices[triangles].astype(float)
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    facets = np.zeros(len(triangles), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    facets["normal"], facets["corners"] = (
        normals / np.maximum(np.linalg.norm(normals, axis=1), 1e-30)[:, None],
        corners,
    )
    return b"cadgen, millimetres".ljust(80) + len(facets).to_bytes(4, "little") + facets.tobytes()


def threemf_bytes(vertices: Array, triangles: Array, name: str) -> bytes:
    """Returns a 3MF file. The writer is ours, since cadquery's repeats vertices and stamps the time."""
    points = "".join(f'<vertex x="{x:.9g}" y="{y:.9g}" z="{z:.9g}"/>' for x, y, z in vertices.tolist())
    facets = "".join(f'<triangle v1="{a}" v2="{b}" v3="{c}"/>' for a, b, c in triangles.tolist())
    members = {
        "[Content_Types].xml": f'<Types xmlns="{_PACKAGE}/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        '<Default Extension="model" '
        'ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/></Types>',
        "_rels/.rels": f'<Relationships xmlns="{_PACKAGE}/relationships">'
        '<Relationship Id="model" Target="/3D/3dmodel.model" '
        f'Type="{_3MF}/2013/01/3dmodel"/></Relationships>',
        "3D/3dmodel.model": f'<model unit="millimeter" xmlns="{_3MF}/core/2015/02"><resources>'
        f'<object id="1" type="model" name={quoteattr(name)}><mesh><vertices>{points}</vertices>'
        f"<triangles>{facets}</triangles></mesh></object></resources><build><item "
        'objectid="1"/></build></model>',
    }
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for member, text in members.items():
            archive.writestr(
                zipfile.ZipInfo(member),
                '<?xml version="1.0" encoding="UTF-8"?>\n' + text,
                zipfile.ZIP_DEFLATED,
            )
    return out.getvalue()
