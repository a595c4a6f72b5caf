import pytest

import escompte
from escompte.examples.writing import write_example


@pytest.fixture(scope="session")
def short_group(tmp_path_factory):
    """Every product under every shock, but for ten years and on one curve."""
    folder = tmp_path_factory.mktemp("short-group")
    write_example(folder, "group", 240)
    file = folder / "study.yaml"
    text = file.read_text(encoding="utf-8").replace("horizon: 50", "horizon: 10")
    file.write_text(text + "\noutputs: {without_volatility_adjustment: false}\n", encoding="utf-8")
    study = escompte.load(folder)
    assert study.horizon == 10
    return study


@pytest.fixture(scope="session")
def short_group_on_numpy(short_group):
    return escompte.run(short_group, scenarios=3, backend="numpy")
