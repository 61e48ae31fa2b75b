# SPDX-License-Identifier: GPL-3.0-or-later
import functools
import multiprocessing
import pickle
import subprocess
import sys

import numpy as np
import pytest

import whittle


@pytest.mark.filterwarnings("ignore::whittle.WhittleWarning")
@pytest.mark.parametrize("extension", [".glb", ".3mf", ".obj", ".ply"])
def test_a_pickled_scene_writes_the_same_bytes(knot, tmp_path, extension):
    whittle.write(tmp_path / f"in{extension}", whittle.simplify(knot, faces=600, bake=True, texture_size=128))
    scene = whittle.read(tmp_path / f"in{extension}")
    assert len(scene.triangles) == 600
    copy = pickle.loads(pickle.dumps(scene))
    assert not copy.vertices.flags.writeable
    for name, model in (("a", scene), ("b", copy)):
        (tmp_path / name).mkdir()
        whittle.simplify(model, ratio=0.5, output=tmp_path / name / f"out{extension}")
    first, second = ({path.name: path.read_bytes() for path in (tmp_path / name).iterdir()} for name in "ab")
    assert first and first == second


def test_results_come_back_from_a_pool(knot, knot_file):
    job = functools.partial(whittle.simplify, faces=600, maps=True)
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        results = pool.map(job, [knot, knot_file])
    for result in results:
        assert np.array_equal(result.vertices, job(knot).vertices) and result.report.faces_out == 600


def test_a_daemon_thread_does_not_spoil_the_exit(knot_file):
    code = """if True:
        import sys, threading, whittle
        running = threading.Event()
        def work():
            while True:
                whittle.simplify(sys.argv[1], faces=600, progress=lambda share: running.set())
        threading.Thread(target=work, daemon=True).start()
        running.wait()"""
    for _ in range(5):
        run = subprocess.run([sys.executable, "-c", code, knot_file], capture_output=True, timeout=60)
        assert (run.returncode, run.stderr) == (0, b"")


def test_frames_as_an_attribute_beat_carrying_them(terrain):
    vertices, triangles = terrain(60)
    ridges = [0.1 * np.exp(-((vertices[:, 0] - at) / 0.05) ** 2) for at in (0.25, 0.7)]
    motion = np.stack([np.outer(ridge, [0, 0, 1]) for ridge in ridges], axis=1)

    def error(result, own):
        return sum(whittle.compare((vertices + motion[:, k], triangles), (result.vertices + own[:, k], result.triangles),
                                   samples=20000).rms for k in range(len(ridges)))
    moving = whittle.simplify(vertices, triangles, faces=600, attributes={"motion": motion})
    still = whittle.simplify(vertices, triangles, faces=600, maps=True)
    assert error(moving, moving.attributes["motion"]) < 0.5 * error(still, still.maps.result_on_input.carry(motion))
