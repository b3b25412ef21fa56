import subprocess
import sys

import numpy as np
import pytest
import xarray

import fireodds
from tests.helpers import command, command_json


def test_from_the_example_to_its_summary(tmp_path):
    study = tmp_path / "pokój 1.toml"
    assert "hotel-room" in command("example").stdout
    command("example", "hotel-room", "-o", study)
    assert command_json("check", study)["samples"] == 100_000
    printed = command_json("run", study, "--samples", 300, "--seed", 0)
    result = study.with_suffix(".nc")
    assert (printed["samples"], printed["seed"]) == (300, 0)
    assert printed == command_json("summary", result) == fireodds.summarize(fireodds.run(study, samples=300, seed=0))
    assert "below 0.012 (no failures" in command("summary", result).stdout
    assert sorted(tmp_path.iterdir()) == [result, study]
    with xarray.open_dataset(result) as dataset:
        assert dict(dataset.sizes) == {"sample": 300, "time": 6} and dataset.failed.dtype == bool
        assert all(variable.attrs["units"] and variable.attrs["long_name"] for variable in dataset.variables.values())
        assert dataset.time.values.tolist() == [15, 30, 45, 60, 120, 180] and dataset.attrs["format_version"] == 1
        assert dataset.equals(fireodds.run(result))


def test_only_force_replaces_what_is_not_the_same_study(hotel_file, tmp_path):
    result, other = tmp_path / "r.nc", tmp_path / "notes.txt"
    command("run", hotel_file, "-o", result)
    command("run", hotel_file, "-o", result)
    assert "another study" in command("run", hotel_file, "-o", result, "--seed", 2, status=2).stderr
    assert command_json("run", hotel_file, "-o", result, "--seed", 2, "--force")["seed"] == 2
    other.write_text("mine")
    command("run", hotel_file, "-o", other, status=2)
    command("example", "hotel-room", "-o", other, status=2)
    command("run", hotel_file, "-o", hotel_file, "--force", status=2)
    assert other.read_text() == "mine"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "absent.toml"], "absent.toml: cannot be read"),
        (["run", "hotel.toml", "--samples", "0"], "sampling.samples"),
        (["run", "hotel.toml", "--workers", "0"], "workers"),
        (["run", "hotel.toml", "--samples", "99000000000"], "disk space"),
        (["run", "hotel.toml", "-o", "nowhere/r.nc"], "does not exist"),
        (["summary", "hotel.toml"], "not a fireodds result"),
        (["example", "hotel"], "hotel-room"),
    ],
)
def test_bad_input_exits_with_2_and_leaves_nothing(hotel_file, arguments, message):
    done = command(*arguments, status=2, cwd=hotel_file.parent)
    assert message in done.stderr and not done.stdout
    assert list(hotel_file.parent.iterdir()) == [hotel_file]


def test_help_imports_nothing_heavy():
    code = "import sys, fireodds.cli; print({'numpy', 'numba', 'xarray', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_a_generic_processor_gives_the_same_results_and_compiles_once(hotel_file, tmp_path):
    env = {"NUMBA_CPU_NAME": "generic", "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    assert "Compiling" in command("run", hotel_file, env=env).stderr
    assert "Compiling" not in command("run", hotel_file, env=env).stderr
    with fireodds.open_result(hotel_file.with_suffix(".nc")) as generic:
        np.testing.assert_allclose(
            generic.peak_steel_temperature, fireodds.run(hotel_file).peak_steel_temperature, atol=0.01
        )


def test_a_run_needs_no_writable_cache(hotel_file):
    assert command_json("run", hotel_file, env={"NUMBA_CACHE_DIR": str(hotel_file / "cache")})["samples"] == 500
