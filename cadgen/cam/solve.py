"""From a cam's design to its solved and checked tracks and body."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from cadgen.cam import stack
from cadgen.cam.body import bare_body, with_mark, with_spacer, with_tracks
from cadgen.cam.checks.arc_fit import check_arc_fit
from cadgen.cam.checks.buried import check_buried
from cadgen.cam.checks.collisions import check_followers
from cadgen.cam.checks.fit import check_fit
from cadgen.cam.checks.loads import check_hardness, check_loads
from cadgen.cam.checks.metal import check_metal
from cadgen.cam.conjugate import ConjugateProgram, finely_fitted
from cadgen.cam.dynamics import loads_of
from cadgen.cam.model import Disk
from cadgen.cam.plan import TrackProgram
from cadgen.cam.schema.design import CamDesign, DynamicsSpec
from cadgen.cam.schema.track import TrackSpec
from cadgen.cam.sizing import Sizer
from cadgen.cam.track import Track, check_walls, placed, solve_track
from cadgen.core.errors import DesignError
from cadgen.core.findings import DraftFinding, Finding, FindingType, note, passed
from cadgen.core.notation import quoted
from cadgen.reading.fields import KeyProblem
from cadgen.standards import materials

DENSITY_UNKNOWN = FindingType(
    "density-unknown",
    "note",
    meaning="Why the drawing has no mass.",
    action="",
)


def solve_cam(
    design: CamDesign, specs: Sequence[TrackSpec], program_of: Callable[[TrackSpec, int], TrackProgram]
) -> Disk:
    """The tracks and the body. `program_of` is given each track and the sense in which its steps run."""
    body, sense = bare_body(design.disk), 1 if design.disk.rotation == "cw" else -1
    tracks: list[Track] = []
    sound: list[Track] = []
    findings: list[Finding] = []
    placed_at, leads = stack.z_ranges(specs, body.thickness), [spec.conjugate for spec in specs]
    # Plate cams come after the grooves, so that "auto" can take them round those, and conjugates last.
    for index, spec in sorted(
        enumerate(specs), key=lambda pair: (pair[1].kind == "plate", bool(pair[1].conjugate))
    ):
        spec = stack.with_nearer_face(spec, placed_at.get(index), body.thickness)
        spec = finely_fitted(spec) if spec.conjugate or spec.name in leads else spec
        lead = next((track for track in sound if track.name == spec.conjugate), None)
        if spec.conjugate and lead is None:
            continue
        inside = [body.core_on(spec.face), *(footprint.cut.radius_range[1] for footprint in body.footprints)]
        if spec.kind == "plate":
            inside += [
                *map(body.core_on, ("front", "back")),
                *(t.wall_radii[1] for t in sound if not t.is_plate),
            ]
        place, seat = ("track", index), placed_at.get(index) or body.under(spec.face, spec.depth)
        try:
            program = ConjugateProgram(spec, sense, lead) if lead else program_of(spec, sense)
            track, found = solve_track(Sizer(program, design.limits, body.radius), max(inside), place, seat)
        except DesignError as refusal:
            findings += [
                placed(finding, place) for finding in refusal.findings if isinstance(finding, DraftFinding)
            ]
            continue
        except KeyProblem as problem:
            raise KeyProblem((*place, *problem.path), str(problem)) from None
        findings += found
        tracks.append(track)
        if passed(found):
            sound.append(track)
    tracks.sort(key=lambda track: track.key_path)
    plates = [track for track in sound if track.is_plate]
    if plates and design.disk.diameter is None:
        body = replace(body, radius=math.ceil(2 * max(plate.wall_radii[1] for plate in plates) + 1) / 2)
    if len(plates) == len(placed_at):
        body = with_spacer(body, design.disk, plates)
        body = with_mark(body, design.disk, sound, design.limits.wall)
        findings += check_metal(body, sound, design.limits.wall)
    if passed(findings):
        findings += [finding for track in tracks for finding in check_walls(track)]
    if passed(findings):
        body = with_tracks(body, tracks)
        findings += [finding for track in tracks for finding in check_fit(track, design.drawing)]
        findings += check_arc_fit(tracks, design.drawing)
        findings += [*check_followers(body, tracks), *check_buried(body, tracks), *_density(design)]
    return Disk(design=design, findings=findings, body=body, tracks=tracks)


def with_loads(disk: Disk, spec: DynamicsSpec | None) -> Disk:
    if spec is None or not passed(disk.findings):
        return disk
    dynamics = loads_of(disk.design, spec, disk.tracks)
    found = [finding for each in dynamics for finding in check_loads(each, disk.design, spec)]
    if any(track.spec.mass and not track.spec.knife_edge for track in disk.tracks):
        found += check_hardness(disk.design, spec)
    return replace(disk, dynamics=dynamics, findings=[*disk.findings, *found])


def _density(design: CamDesign) -> Iterator[Finding]:
    blank = design.disk
    if blank.material and blank.density is None and materials.recognise(blank.material) is None:
        yield note(
            DENSITY_UNKNOWN,
            f"The density of {quoted(blank.material)} is unknown, so the drawing gives no mass. "
            "Set disk.density in g/cm³.",
        )
