"""The Python package, as installed from its wheel."""

import json
import os
import pickle
import re
import threading

import nbformat
import numpy as np
import pandas as pd
import polars as pl
import pytest
import valvefit
from conftest import ROOT
from dask.distributed import Client, LocalCluster
from nbclient import NotebookClient

pytestmark = pytest.mark.filterwarnings("ignore::valvefit.ValvefitWarning")


def test_the_numbers_are_those_of_the_command_line(cli, data):
    catalogue = valvefit.fit(data / "stad.csv")
    assert [valve.to_dict() for valve in catalogue] == cli.json("fit", data / "stad.csv")["valves"]
    duty = ["--flow=1.25m3/h", "--dp=10kPa"]
    assert valvefit.solve(catalogue["DN25"], flow="1.25m3/h", dp="10kPa") == cli.json(
        "solve", data / "stad.csv", "--valve=DN25", *duty
    )
    assert valvefit.size(flow="1.25m3/h", dp="10kPa") == cli.json("size", *duty)
    assert (
        valvefit.select(catalogue, flow="1.25m3/h", dp="10kPa")
        == cli.json("select", data / "stad.csv", *duty)["candidates"]
    )
    assert valvefit.flow_test(data / "bench-run.csv") == cli.json("flow-test", data / "bench-run.csv")["tests"]
    assert catalogue.export("c").decode() == cli.run("export", data / "stad.csv", "--to=c")


def test_files_frames_and_arrays_give_the_same_fit(data):
    expected, frame = valvefit.fit(data / "spf.csv"), pd.read_csv(data / "spf.csv")
    for source in (frame, frame.set_index("valve"), pl.read_csv(data / "spf.csv"), frame.to_dict("list")):
        assert [(valve.name, valve.model) for valve in valvefit.fit(source)] == [
            (valve.name, valve.model) for valve in expected
        ]
    points = expected[-1].points
    assert valvefit.fit(points["opening"], points["value"])[0].model == expected[-1].model
    assert expected[-1](points["opening"]).tolist() == points["fitted"].tolist()
    for library in ("pandas", "polars"):
        assert list(expected.to_frame(library)["kvs"]) == [valve.characteristic["kvs"] for valve in expected]


def test_names_are_the_same_however_a_frame_holds_them():
    names = ["蝶阀 A", None, "蝶阀 A", "B\tlarge", "B\tlarge", "B\tlarge"]
    columns = {"valve": names, "opening (%)": [10, 50, 100] * 2, "kv": [1 / 3, 2, 4, 5, 25, 50]}
    in_pandas, in_polars = pd.DataFrame(columns), pl.DataFrame(columns)
    frames = [in_pandas.astype({"valve": kind}) for kind in (object, "string[pyarrow]", "string[python]", "category")]
    frames += [in_polars, in_polars.cast({"valve": pl.Categorical}), pl.concat(in_polars.iter_slices(2), rechunk=False)]
    for frame in frames:
        valves = [(valve.name, valve.points["value"].tolist()) for valve in valvefit.fit(frame)]
        assert valves == [("蝶阀 A", [1 / 3, 2, 4]), ("B large", [5, 25, 50])]


def test_a_long_article_number_keeps_its_digits():
    first = 2**62 + 1
    columns = {"valve": [first] * 3 + [first + 1] * 3, "opening (%)": [10, 50, 100] * 2, "kv": [1, 2, 4, 5, 25, 50]}
    with_gaps = columns | {"valve": [first, None, None, first + 1, None, None]}
    in_pandas = pd.DataFrame(columns | {"valve": pd.array(with_gaps["valve"], dtype="Int64")})
    for frame in (pd.DataFrame(columns), pl.DataFrame(columns), pl.DataFrame(with_gaps), in_pandas):
        assert [valve.name for valve in valvefit.fit(frame)] == [str(first), str(first + 1)]


def test_polyfit_agrees_with_numpy():
    random = np.random.default_rng(1)
    x, y, sigma = np.sort(random.uniform(0, 5, 30)), random.normal(size=(40, 30)), random.uniform(0.5, 2, 30)
    powers, covariance = np.polyfit(x, y[0], 3, w=1 / sigma, cov=True)
    fit = valvefit.polyfit(x, y[0], 3, weights=sigma**-2)
    assert fit.coefficients == pytest.approx(powers[::-1])
    assert fit.standard_errors == pytest.approx(np.sqrt(np.diag(covariance))[::-1])
    assert fit(y) == pytest.approx(np.polyval(powers, y)) and fit(2.0).shape == ()
    assert fit.derivative(x) == pytest.approx(np.polyval(np.polyder(powers), x))

    expected = np.polyfit(x, y.T, 3, w=1 / sigma)[::-1].T
    y[7, 3], expected[7] = np.nan, np.nan
    with pytest.warns(valvefit.ValvefitWarning, match="row 7"):
        batch = valvefit.polyfit_batch(x, np.asfortranarray(y), 3, weights=sigma**-2)
    assert batch.coefficients == pytest.approx(expected, nan_ok=True) and list(batch.failures) == [7]


def test_fits_and_catalogues_survive_pickling_and_saving(data, tmp_path):
    catalogue, fit = valvefit.fit(data / "stad.csv"), valvefit.polyfit([0, 1, 2, 3], [1, 2, 5, 11], 2)
    copies = pickle.loads(pickle.dumps((catalogue, catalogue[0], fit)))
    assert copies[:2] == (catalogue, catalogue[0]) and copies[2](1.5) == fit(1.5)
    catalogue.save(tmp_path / "saved.json")
    assert valvefit.load(tmp_path / "saved.json") == catalogue
    assert catalogue[0]._repr_svg_().startswith("<svg")


def test_each_kind_of_error_has_its_class(data, tmp_path):
    valve = valvefit.fit(data / "spf.csv")[0]
    (tmp_path / "newer.json").write_text(json.dumps({"format_version": 99}))
    for error, call in [
        (valvefit.FitError, lambda: valvefit.polyfit([1, 2], [1, 2], 5)),
        (valvefit.FileError, lambda: valvefit.fit(tmp_path / "missing.csv")),
        (valvefit.FileError, lambda: valvefit.load(tmp_path / "newer.json")),
        (valvefit.UsageError, lambda: valvefit.size(flow="30", dp="1bar")),
        (valvefit.UsageError, lambda: valvefit.fit(data / "spf.csv", degre=3)),
        (valvefit.NoAnswerError, lambda: valve(110)),
        (valvefit.ExportError, lambda: valvefit.fit([1, 2], [1, 2]).export("c")),
    ]:
        with pytest.raises(error) as caught:
            call()
        assert type(pickle.loads(pickle.dumps(caught.value))) is error


def test_other_threads_run_during_a_fit(tmp_path):
    """The fit blocks on a pipe that only this thread can fill, so holding the GIL would never end."""
    os.mkfifo(tmp_path / "pipe.csv")
    results = []
    worker = threading.Thread(target=lambda: results.append(valvefit.fit(tmp_path / "pipe.csv")))
    worker.start()
    (tmp_path / "pipe.csv").write_text("opening (%),kv\n10,1\n100,10\n")
    worker.join()
    assert results[0][0].formula == "0.1*x"


def test_dask_workers_give_the_result_of_one_process(data):
    frames = [part for _, part in pd.read_csv(data / "spf.csv").groupby("dn")]
    local = dict(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, worker_dashboard_address=None
    )
    with LocalCluster(**local) as cluster, Client(cluster) as client:
        parts = client.gather(client.map(valvefit.fit, frames))
    assert valvefit.Catalogue.concat(parts) == valvefit.fit(pd.concat(frames))


@pytest.mark.parametrize("path", sorted((ROOT / "notebooks").glob("*.ipynb")), ids=lambda path: path.stem)
def test_the_notebooks_run(path):
    notebook = NotebookClient(nbformat.read(path, 4), resources={"metadata": {"path": path.parent}}).execute()
    assert any(
        "image/svg+xml" in output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])
    )


def test_the_example_in_the_docs_runs(monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {}
    exec(re.search(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)[1], names)
    assert names["best"]["name"] == "DN20"
