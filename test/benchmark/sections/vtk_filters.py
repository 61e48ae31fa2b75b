"""Vertex decimation and vertex clustering against VTK's two filters."""
import time
from functools import partial
from pathlib import Path

from vtkmodules.vtkCommonCore import vtkVersion
from vtkmodules.vtkFiltersCore import vtkDecimatePro, vtkQuadricClustering
from vtkmodules.vtkIOPLY import vtkPLYReader, vtkPLYWriter

from harness import Bench, Run
from models import ARMADILLO, BUNNY, LARGE_CASE, ROCKER_ARM
from tables import table


def run_vtk(bench: Bench, source: Path, algorithm: vtkDecimatePro | vtkQuadricClustering) -> Run:
    reader, writer, output = vtkPLYReader(), vtkPLYWriter(), bench.fresh(".ply")
    reader.SetFileName(str(source))
    reader.Update()
    algorithm.SetInputData(reader.GetOutput())
    start = time.perf_counter()
    algorithm.Update()
    seconds = time.perf_counter() - start
    writer.SetInputData(algorithm.GetOutput())
    writer.SetFileName(str(output))
    writer.Write()
    return Run(seconds, output, {"faces_out": algorithm.GetOutput().GetNumberOfPolys()})


def against_vtk(bench: Bench) -> str:
    rows = []
    for model, faces in bench.present((BUNNY, ARMADILLO, ROCKER_ARM, LARGE_CASE)):
        source = bench.float_ply(model)
        info = bench.whittle("info", source)
        decimation, clustering = vtkDecimatePro(), vtkQuadricClustering()
        decimation.SetTargetReduction(1 - faces / info["faces"])
        decimation.PreserveTopologyOn()
        cell = info["diagonal"] * 1.2 / faces ** 0.5
        clustering.SetDivisionSpacing(cell, cell, cell)
        for method, algorithm in (("decimate", decimation), ("vertex-clustering", clustering)):
            vtk = partial(run_vtk, bench, source, algorithm)
            target = ("--faces", vtk().report["faces_out"]) if method == "decimate" else ("--cell-size", cell)
            ours, theirs = bench.race(partial(bench.simplify, source, "--method", method, *target), vtk)
            rms = [bench.compare(source, run.output)["rms"] for run in (ours, theirs)]
            rows.append([Path(model).stem, f"`{method}`", ours.report["faces_out"], theirs.report["faces_out"], rms[0] / rms[1],
                         ours.seconds / theirs.seconds])
    return table(["model", "method", "faces", f"faces of VTK {vtkVersion.GetVTKVersion()}", "rms, as a ratio to VTK",
                  "time, as a ratio to VTK"], rows)


SECTIONS = (against_vtk,)
