# SPDX-License-Identifier: GPL-3.0-or-later
import pathlib
import re
import signal
import sys
import threading

import numpy as np
import pytest

import whittle

ROOT = pathlib.Path(__file__).resolve().parents[2]


def test_progress_rises_to_one_on_the_calling_thread(knot):
    calls = []
    whittle.simplify(knot, faces=600, progress=lambda share: calls.append((share, threading.get_ident())))
    shares, threads = zip(*calls)
    assert len(shares) > 3 and list(shares) == sorted(shares) and shares[-1] == 1
    assert set(threads) == {threading.get_ident()}


def test_progress_cancels_and_nothing_is_written(knot, tmp_path):
    result = whittle.simplify(knot, faces=600, progress=lambda share: share < 0.3, output=tmp_path / "a.ply")
    assert result.report.stop_reason == "cancelled" and np.array_equal(result.triangles, knot.triangles)
    assert whittle.lods(knot, progress=lambda share: False, output=tmp_path / "a.ply") == []
    assert not list(tmp_path.iterdir())


def test_a_bake_can_be_cancelled(knot):
    shares = []
    result = whittle.simplify(knot, faces=600, bake=True, progress=lambda share: shares.append(share) or share < 0.5)
    assert 0.5 <= shares[-1] < 1 and result.report.stop_reason == "cancelled" and len(result.triangles) == len(knot.triangles)


@pytest.mark.parametrize("call, keywords", [
    (whittle.simplify, {"faces": 600}), (whittle.lods, {}), (whittle.defeature, {"size": 1})])
def test_what_progress_raises_comes_out(knot, call, keywords):
    with pytest.raises(ZeroDivisionError):
        call(knot, progress=lambda share: 1 / 0, **keywords)


def test_another_thread_runs_during_a_call_and_its_interrupt_ends_it(terrain, tmp_path):
    started = threading.Event()
    shares = []

    def interrupt():
        started.wait()
        signal.raise_signal(signal.SIGINT)

    def progress(share):
        shares.append(share)
        started.set()

    # No thread is then made to yield the GIL, so the other one runs only if the call releases it.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    # A shell starts its background jobs with the signal ignored.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    other = threading.Thread(target=interrupt)
    other.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            whittle.simplify(*terrain(300), faces=5000, effort="best", progress=progress, output=tmp_path / "a.ply")
    finally:
        sys.setswitchinterval(interval)
        other.join()
        signal.signal(signal.SIGINT, handler)
    assert shares[-1] < 1 and not list(tmp_path.iterdir())


def test_a_missed_target_is_a_warning(knot):
    with pytest.warns(whittle.WhittleWarning) as caught:
        report = whittle.simplify(knot, faces=4).report
    assert report.stop_reason == "no_valid_collapse" and report.warnings == [str(warning.message) for warning in caught]


def test_the_package_describes_itself():
    assert f'version = "{whittle.__version__}"' in (ROOT / "pyproject.toml").read_text()
    assert all(len(getattr(whittle, name).__doc__) > 20 for name in whittle.__all__)
    assert all(pathlib.Path(whittle.__file__).with_name(name).exists() for name in ("py.typed", "_core.pyi"))


@pytest.mark.filterwarnings("ignore::whittle.WhittleWarning")
def test_the_manuals_examples_run(bracket_file, tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    names = {}
    for code in re.findall(r"```python\n(.*?)```", (ROOT / "doc" / "python.md").read_text(), re.S):
        try:
            exec(code, names)
        except ModuleNotFoundError as error:
            assert error.name in ("vtkmodules", "open3d", "scipy")
    assert len(names["result"].triangles) == 600 and (tmp_path / "levels.glb").exists()
