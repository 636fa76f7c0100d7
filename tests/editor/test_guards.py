"""Who may talk to the editor, and what it may touch."""

import http.client
import json
import socket
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlsplit

import pytest

import cadgen
from tests.editor.running import editor
from tests.support import run

SECRET = "x,y\n0,0\n1.2345,1\n"


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    above = tmp_path_factory.mktemp("guards")
    (above / "secret.csv").write_text(SECRET)
    with editor(above, cadgen.new("bartack-42", above / "designs")) as running:
        running.folder = above / "designs"
        (running.folder / "link.csv").symlink_to(above / "secret.csv")
        yield running


def test_it_listens_on_the_loopback_address_only(running):
    port = urlsplit(running.address).port
    assert running.address.startswith("http://127.0.0.1:") and running.request("")[0] == 200
    if (table := Path("/proc/net/tcp")).exists():
        rows = [row.split() for row in table.read_text().splitlines()]
        assert [row[1] for row in rows if row[3] == "0A" and row[1].endswith(f":{port:04X}")] == [
            f"0100007F:{port:04X}"
        ]


def test_each_run_has_its_own_token(running, tmp_path):
    with editor(tmp_path) as other:
        root = f"http://{urlsplit(running.address).netloc}"
        for path in ("/", "/api/gallery", urlsplit(other.address).path, "/%C3%A9/"):
            assert running.request(root + path)[0] == 403


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "evil.example"},
        {"Origin": "http://evil.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "http://evil.example", "Upgrade": "websocket", "Connection": "Upgrade"},
    ],
)
def test_other_hosts_and_origins_are_refused(running, headers):
    assert (
        running.request("api/gallery", None, headers)[0]
        == running.request("api/build", b"", headers)[0]
        == 403
    )


@pytest.mark.parametrize("path", ["..%2Fserver.py", "out/..%2F..%2Fsecret.csv", "out/bartack-42.toml"])
def test_it_serves_no_other_file(running, path):
    assert running.request(path)[0] == 404


@pytest.mark.parametrize("key", [("pattern", "file"), ("drawing", "layout")])
@pytest.mark.parametrize("name", ["../secret.csv", "..\\secret.csv", "link.csv", "{}/../secret.csv"])
def test_a_design_cannot_name_a_file_outside_its_folder(running, key, name):
    change = {"path": key, "value": name.format(running.folder)}
    answers = [running.act({"do": "set", "changes": [change]})]
    answers += [json.loads(running.request("api/view?name=values")[1])]
    for answer in answers:
        assert "reads only the design's folder" in json.dumps(answer) and "1.2345" not in json.dumps(answer)
    if running.act({"do": "stitches", "points": [[0, 0], [1, 1]]})["refused"] == "":
        running.act({"do": "undo"})
    assert running.act({"do": "undo"})["unsaved"] is False
    assert (running.folder.parent / "secret.csv").read_text() == SECRET


def test_an_upload_stays_in_the_folder_and_replaces_nothing(running):
    for name, stored in (("..%2F..%2Fup.csv", "up.csv"), ("link.csv", "link-2.csv")):
        assert running.request(f"api/pattern?name={name}", b"0,0\n2,1\n") == (200, b"{}")
        assert (
            running.act()["live"]["data"]["pattern"]["file"] == stored and (running.folder / stored).exists()
        )
        running.act({"do": "undo"})
    assert (running.folder.parent / "secret.csv").read_text() == SECRET
    assert "no such design file" in running.act({"do": "open", "name": "../secret.csv"})["refused"]


@pytest.mark.parametrize(
    ("path", "limit"), [("pattern?name=a.csv", 5), ("copy?name=a.csv", 20), ("inspect?name=a.png", 400)]
)
def test_an_upload_past_its_limit_is_refused_before_it_is_read(running, path, limit):
    address = urlsplit(running.address)
    connection = http.client.HTTPConnection(address.netloc, timeout=30)
    connection.request(
        "POST", f"{address.path}api/{path}", headers={"Content-Length": str(limit * 10**6 + 1)}
    )
    assert f"is {limit} MB" in connection.getresponse().read().decode()
    connection.close()


def test_a_taken_port_and_a_missing_design_are_refused(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = run("edit", "--no-browser", "--port", taken.getsockname()[1], cwd=tmp_path)
    assert result.returncode == 2 and "Leave out --port" in result.stderr
    assert "no such design file" in run("edit", "nothing.toml", "--no-browser", cwd=tmp_path).stderr


def test_other_commands_do_not_load_it():
    code = "import sys, cadgen.cli.main; print([m for m in sys.modules if 'aiohttp' in m or 'editor' in m])"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "[]\n"
