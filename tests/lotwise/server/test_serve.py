import http.client
import socket
import subprocess
import sys
import zipfile
from contextlib import closing

import psutil
import pytest

from lotwise.server import serve as server
from lotwise.server.guard import is_own_name
from lotwise.store.database import FOLDER_VARIABLE
from tests.browser.driver import ROOT, Server

UPGRADE = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13"}
UPGRADE["Sec-WebSocket-Key"] = "MDEyMzQ1Njc4OWFiY2RlZg=="


def status(port, path, **headers):
    with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
        connection.request("GET", path, headers=headers)
        return connection.getresponse().status


def test_streamlit_run_listens_on_loopback_and_answers_only_its_own_pages(tmp_path, monkeypatch):
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path))
    started = Server(tmp_path)
    try:
        started.start(["streamlit", "run", "app.py", f"--server.port={started.port}"])

        port, stream = started.port, "/_stcore/stream"
        assert {link.laddr.ip for link in psutil.Process(started.process.pid).net_connections()} <= {"127.0.0.1"}
        assert status(port, "/") == status(port, "/", Host=f"localhost:{port}") == 200
        assert status(port, stream, Origin=started.url, **UPGRADE) == 101
        assert status(port, "/", Host=f"other.example:{port}") == 403
        assert status(port, stream, Host="other.example", Origin="http://other.example", **UPGRADE) == 403
        assert status(port, stream, Origin="http://other.example", **UPGRADE) == 403
        assert "WARNING" not in started.log()
        started.process.terminate()
        started.process.wait(60)
        assert "Traceback" not in started.log()
    finally:
        started.kill()


@pytest.mark.parametrize(
    ("host", "address", "accepted"),
    [
        ("[::1]:8501", "::1", True),
        ("LOCALHOST.:8501", "127.0.0.1", True),
        ("localhost.example", "127.0.0.1", False),
        ("127.0.0.1.example", "127.0.0.1", False),
        ("[", "127.0.0.1", False),
        ("", "0.0.0.0", False),
        ("192.0.2.7:8501", "0.0.0.0", True),
        ("planning:8501", "Planning", True),
        ("proxy.example", "127.0.0.1", True),
        ("other.example", "0.0.0.0", False),
    ],
)
def test_host_names(host, address, accepted, monkeypatch):
    monkeypatch.setattr(socket, "getfqdn", lambda: "planning.example")
    assert is_own_name(host, address, ["proxy.example"]) == accepted


def test_listening_beyond_loopback_makes_and_prints_a_password_unless_one_is_set(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path))
    monkeypatch.setattr(server, "_address", lambda: "127.0.0.1")
    assert not server._password()
    monkeypatch.setattr(server, "_address", lambda: "0.0.0.0")
    server._announce()
    said = capsys.readouterr()
    assert len(server._password()) > 15 and server._password() in said.out and "nothing is encrypted" in said.err
    monkeypatch.setenv(server.PASSWORD_VARIABLE, "ours")
    server._announce()
    server.service.close()
    assert server._password() == "ours" and "password is" not in capsys.readouterr().out


def test_a_busy_port_and_an_unusable_folder_are_named(tmp_path, monkeypatch):
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path))
    with socket.create_server(("127.0.0.1", 0)) as busy, pytest.raises(SystemExit, match="in use.*--port"):
        server.serve(port=busy.getsockname()[1])
    (tmp_path / "file").touch()
    with pytest.raises(SystemExit, match="--data-dir"):
        server.serve(data_dir=tmp_path / "file")


def test_the_wheel_carries_the_dashboard_and_the_samples(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path)
    dashboard = tmp_path / "lotwise" / "dashboard"
    assert {page.name for page in dashboard.glob("pages/*.py")} == {page.name for page in ROOT.glob("pages/*.py")}
    assert (dashboard / ".streamlit" / "config.toml").exists()
    probe = (
        "import lotwise, lotwise.server.serve as s, lotwise.data.samples as a, lotwise.ui.common.frame as f\n"
        "print(s.APP.parent.name, f.ICON.exists(), len(lotwise.read(a.SAMPLES[0].path).items))"
    )
    assert subprocess.check_output([sys.executable, "-c", probe], cwd=tmp_path).split() == [b"dashboard", b"True", b"4"]
