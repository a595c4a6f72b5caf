import pytest
from hypothesis import HealthCheck, Phase, settings

import escompte
from escompte.examples.writing import write_example

# Shrinking a whole valuation takes minutes, so a failure is reported as it was found.
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=25,
    suppress_health_check=list(HealthCheck),
    phases=[Phase.generate],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def small_group_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("group")
    write_example(folder, "group", 240)
    return folder


@pytest.fixture(scope="session")
def small_group(small_group_folder):
    return escompte.load(small_group_folder)


@pytest.fixture(scope="session")
def small_group_result(small_group):
    return escompte.run(small_group, scenarios=24, backend="cpu")
