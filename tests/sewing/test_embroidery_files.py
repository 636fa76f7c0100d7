"""Embroidery files give the drops of the plain table, or a warning, or a refusal."""

import random

import pyembroidery
import pystitch
import pytest

from cadgen import InputError
from cadgen.reading.field_types import KeyProblem
from cadgen.sewing.pattern.stitch_formats import PROVED
from tests.sewing.test_pattern_files import read

WRITERS = {"pystitch": pystitch, "pyembroidery": pyembroidery}
TACK = [0, 2 - 2.5j, 4, 6 - 2.5j, 8, 14 - 2.5j, 10 - 1j]


def written(folder, kind, blocks, library=pystitch, between=("trim",)):
    """The file of some blocks of drops in mm. The libraries count in 0.1 mm with Y downwards."""
    pattern = library.EmbPattern()
    for k, block in enumerate(blocks):
        points = [(round(10 * drop.real), round(-10 * drop.imag)) for drop in block]
        if k:
            getattr(pattern, between[k % len(between)])()
            pattern.move_abs(*points[0])
        for point in points:
            pattern.stitch_abs(*point)
    library.write(pattern, str(folder / f"written.{kind}"))
    return (folder / f"written.{kind}").read_bytes()


def random_blocks(rng):
    """They start at the origin or on an axis, and have tie-offs and stitches at every format's limit."""
    blocks, x, y = [], 0, 0
    for k in range(rng.randint(1, 3)):
        if k or rng.random() < 0.5:
            x, y = (rng.choice([0, here + rng.randint(-300, 300)]) for here in (x, y))
        blocks.append([complex(x, y) / 10])
        for _ in range(rng.randint(2, 9)):
            most = rng.choice([0, 0, 30, 30, 63, 64, 121, 122, 124, 127, 128, 260])
            moves = [rng.choice([most, -most]), rng.choice([0, rng.randint(-most, most)])]
            rng.shuffle(moves)
            x, y = x + moves[0], y + moves[1]
            blocks[-1].append(complex(x, y) / 10)
    return blocks


def warnings(findings):
    return [finding.code for finding in findings if finding.severity == "warning"]


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("kind", [*PROVED, "csv", "json", "txt"])
def test_the_round_trip(tmp_path, kind, writer):
    doubted = 0
    for seed in range(60):
        rng = random.Random(seed)
        blocks = random_blocks(rng)
        data = written(
            tmp_path, kind, blocks, WRITERS[writer], rng.sample(["trim", "color_change", "bounds"], 3)
        )
        drops, findings = read(tmp_path, data, f"P.{kind.upper()}")
        if kind in ("pes", "pec") and warnings(findings) == ["pattern-in-doubt"]:
            doubted += 1
            drops, findings = read(tmp_path, data, f"p.{kind}", double_stitches="keep")
        wanted = [drop for block in blocks for drop in block]
        # A PES does not tell its first jump from its origin, and a disk is the same wherever that is.
        shift = drops[0] - wanted[0] if kind in ("pes", "pec") else 0
        assert [drop - shift for drop in drops] == pytest.approx(wanted, abs=1e-9), seed
        assert warnings(findings) == [], seed
    assert doubted < 20


def test_a_dst_made_from_the_formats_own_bits_is_the_right_way_up(tmp_path):
    """In DST, +Y is up. In the first byte bit 7 is y + 1 and bit 2 is x + 9; in the last, 7 is a jump."""
    records = [b"\x00\x00\x03", b"\x80\x00\x03", b"\x04\x00\x83", b"\x04\x00\x03", b"\x00\x00\xf3"]
    assert read(tmp_path, b"LA:x".ljust(512) + b"".join(records), "p.dst")[0] == pytest.approx(
        [0, 0.1j, 1.8 + 0.1j]
    )


def test_a_pes_that_starts_at_the_origin_with_no_jump(tmp_path):
    drops, findings = read(tmp_path, written(tmp_path, "pes", [TACK], pyembroidery), "p.pes")
    assert drops == pytest.approx(TACK) and not warnings(findings)


def test_a_double_stitch_after_every_jump_is_in_doubt(tmp_path):
    blocks = [[1 + 1j, 1 + 1j, 3 + 2j], [9, 11, 11, 12 + 1j]]
    data = written(tmp_path, "pes", blocks)
    drops, (_, question) = read(tmp_path, data, "p.pes")
    assert drops == pytest.approx([1 + 1j, 3 + 2j, 9, 11, 12 + 1j]) and "stitches 1, 4" in question.message
    for choice, wanted in (("drop", drops), ("keep", blocks[0] + blocks[1])):
        settled, findings = read(tmp_path, data, "p.pes", double_stitches=choice)
        assert settled == pytest.approx(wanted) and not warnings(findings)


@pytest.mark.parametrize(
    ("kind", "old", "new", "words"),
    [
        ("dst", b"ST:      8", b"ST:     42", "counts 42 stitches, where the file holds 7"),
        ("dst", b"+X:  140", b"+X:  170", "17 mm wide, where the stitches span 14"),
        ("tbf", b"+Y:   25", b"+Y:   31", "3.1 mm high"),
        ("pes", b"\xf0\x8c\x00", b"\xf0\x64\x00", "10 mm wide"),
        ("jef", b"\x14\xe7\x14\x19", b"", "counts 8 stitches, where the file holds 5"),
        ("xxx", b"\x8c\x00\x19\x00", b"\x8c\x00\x2d\x00", "4.5 mm high"),
        ("u01", b"\x8c\x00", b"\x96\x00", "15 mm wide"),
        ("vp3", b"\x00\x00\x36\xb0", b"\x00\x00\x3a\x98", "15 mm wide"),
        ("csv", b'"STITCH_COUNT:","7"', b'"STITCH_COUNT:","9"', "counts 9 commands, where the file holds 7"),
    ],
    ids=range(9),
)
def test_a_header_that_disagrees_is_a_warning(tmp_path, kind, old, new, words):
    data = written(tmp_path, kind, [TACK])
    assert old in data
    _, (_, finding) = read(tmp_path, data.replace(old, new, 1), f"p.{kind}")
    assert (finding.code, finding.severity) == ("pattern-header", "warning") and words in finding.message


@pytest.mark.parametrize("kind", PROVED)
def test_a_cut_off_file_is_refused(tmp_path, kind):
    data = written(tmp_path, kind, [TACK])
    keep = {"pes": int.from_bytes(data[8:12], "little") + 535, "pec": 543, "xxx": 0x105}.get(kind, -7)
    with pytest.raises(InputError, match="not a complete"):
        read(tmp_path, data[:keep], f"p.{kind}")


@pytest.mark.parametrize("kind", ["sew", "pmv"])
def test_a_format_that_is_not_proved_says_what_to_save(tmp_path, kind):
    _, (_, finding) = read(tmp_path, written(tmp_path, kind, [TACK]), f"p.{kind}")
    assert finding.code == "pattern-unproved" and "Save it as DST" in finding.message


@pytest.mark.parametrize("kind", ["gcode", "plt", "qcc"])
def test_a_tool_path_is_refused(tmp_path, kind):
    with pytest.raises(InputError, match=r"which of its moves are needle drops.*Save it as DST"):
        read(tmp_path, written(tmp_path, kind, [TACK]), f"p.{kind}")


def test_a_stitch_list_that_went_through_a_spreadsheet(tmp_path):
    text = written(tmp_path, "csv", [TACK]).decode().replace('"', "").replace(",", ";")
    assert read(tmp_path, text.encode("utf-16"), units="0.1mm")[0] == pytest.approx(TACK)
    with pytest.raises(KeyProblem, match=r'in "0\.1mm"'):
        read(tmp_path, text, units="mm")
    with pytest.raises(InputError, match=r'line \d+: "SEW_TO" is no plain stitch'):
        read(tmp_path, text.replace("3;STITCH", "3;SEW_TO"))
