"""Read a whole study, and refuse it with every fault at once."""

import os
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from escompte.economy.curves import LONGEST
from escompte.economy.paths import ScenarioTable
from escompte.errors import StudyError
from escompte.study import document, moves, schema, source, values
from escompte.study.assets import read_assets
from escompte.study.contract_groups import read_contract_groups
from escompte.study.curve import read_curves
from escompte.study.document import KeyPath
from escompte.study.dynamics import calibrate
from escompte.study.entities import read_entity
from escompte.study.group import read_group
from escompte.study.lapses import read_lapse_table
from escompte.study.model import Curves, Entity
from escompte.study.mortality import read_life_tables
from escompte.study.policy_table import read_policy_table
from escompte.study.questions.reading import read_questions
from escompte.study.quotes import read_quotes
from escompte.study.reading import Reading
from escompte.study.regimes import read_regime
from escompte.study.scenario_table import read_scenario_table
from escompte.study.settings import list_defaults, read_settings
from escompte.study.study import Study


def load(path: str | os.PathLike[str]) -> Study:
    """Read a study's folder, its `study.yaml`, its zip or its workbook. Raises `StudyError` with every fault."""
    return read_study(source.from_path(Path(path)))


def read_study(files: source.Source) -> Study:
    reading = Reading(files, document.read(files))
    settings = _settings(reading)
    study = _read(reading, settings)
    if not (settings.what_if or settings.targets or settings.outlook):
        return study
    questions = read_questions(reading, settings, study, lambda variant: _read(variant, _settings(variant)))
    return replace(study, questions=questions, **_noted(reading))


def _settings(reading: Reading) -> schema.StudyFile:
    settings = read_settings(reading)
    if settings is None:
        _read_tables_anyway(reading)
        raise StudyError(reading.faults)
    return settings


def _read(reading: Reading, settings: schema.StudyFile) -> Study:
    _review_top_level(reading, settings)
    regime = read_regime(reading, settings)
    entities = {name: read_entity(reading, name, settings) for name in settings.entities}
    curves = read_curves(reading, settings, entities)
    economy, errors = calibrate(reading, settings.economy, curves) if curves else (settings.economy, {})
    table = _read_own_scenarios(reading, settings, curves)
    entities = _moved(reading, settings, entities, curves)
    if curves and economy.curve_shift:
        curves = read_curves(reading, settings, entities, economy.curve_shift)
    if any(entity.funds for entity in settings.entities.values()):
        list_defaults(reading, settings, (), ("horizon",))
        list_defaults(reading, economy, ("economy",), ("volatility_adjustment", "inflation") if table else ())
    group = read_group(reading, settings.group, list(entities)) if settings.group else None
    group = group and moves.repriced_group(reading, group, economy, curves)
    ifrs17 = read_contract_groups(reading, settings, entities, curves)
    reading.stop_if_faulty()
    return Study(
        name=settings.name,
        valuation_date=settings.valuation_date,
        **_noted(reading),
        unit=settings.unit,
        regime=regime,
        horizon=settings.horizon,
        economy=economy,
        scale=settings.scale,
        curves=curves,
        calibration_errors=errors,
        scenario_table=table,
        outputs=settings.outputs,
        entities=entities,
        group=group,
        ifrs17=ifrs17,
        main_file=reading.source.main,
        files=reading.source.files,
        written=reading.document.data,
        table_rows=reading.table_rows,
    )


def _noted(reading: Reading) -> dict[str, Any]:
    return {name: tuple(dict.fromkeys(getattr(reading, name))) for name in ("warnings", "defaults", "tables")}


def _moved(
    reading: Reading, settings: schema.StudyFile, entities: dict[str, Entity], curves: Curves | None
) -> dict[str, Entity]:
    """The scenarios' dynamics are calibrated before this, so a move leaves them as they are."""
    economy, moved = settings.economy, {}
    for name, entity in entities.items():
        moved[name] = replace(
            entity, funds={key: moves.scaled(fund, settings.scale) for key, fund in entity.funds.items()}
        )
        if moves.moves_anything(economy):
            curve = curves.basic if curves else np.zeros(LONGEST)  # With no curve, there is no bond.
            moved[name] = moves.repriced(moved[name], economy, curve, economy.inflation)
            if entity.given or entity.given_by_fund:
                reading.warn(("entities", name), "its given figures do not follow the move in the market.")
            if entity.margin and entity.margin.items.gains is not None:
                reading.warn(("entities", name), "its margin_items.gains do not follow the move in the market.")
    return moved


def _review_top_level(reading: Reading, settings: schema.StudyFile) -> None:
    list_defaults(reading, settings, (), ("name", "unit"))
    if not settings.entities and not settings.ifrs17:
        reading.refuse(("entities",), "the study has nothing to value. Add an entity, or an IFRS 17 group.")


def _read_own_scenarios(reading: Reading, settings: schema.StudyFile, curves: Curves | None) -> ScenarioTable | None:
    economy = settings.economy
    if economy.scenario_table is None or curves is None:
        return None
    table = read_scenario_table(reading, curves.adjusted, settings.horizon)
    if table and "scenarios" in economy.model_fields_set and economy.scenarios > table.count:
        reading.refuse(("economy", "scenarios"), f"the scenario table has {table.count:,}. Remove this key to use all.")
    return table


def _read_tables_anyway(reading: Reading) -> None:
    """A fault in the study file does not hide those of the tables that it names."""
    try:
        valuation_date = values.iso_date(reading.document.data.get("valuation_date"))
    except ValueError:
        valuation_date = None
    readers: dict[str, Callable[[Reading, KeyPath], object]] = {
        "economy.curve": lambda reading, _: read_quotes(reading),
        "entities.*.funds.*.policies": read_policy_table,
        "entities.*.funds.*.mortality": read_life_tables,
        "entities.*.funds.*.lapses": read_lapse_table,
    }
    if valuation_date:
        for pattern in ("entities.*.assets", "entities.*.funds.*.assets"):
            readers[pattern] = lambda reading, path: read_assets(reading, path, valuation_date)
    for pattern, read in readers.items():
        for path in _matches(reading.document.data, pattern.split("."), ()):
            read(reading, path)


def _matches(tree: Any, pattern: list[str], path: KeyPath) -> Iterator[KeyPath]:
    if not pattern:
        yield from [] if tree is None else [path]
    elif isinstance(tree, dict):
        for key in tree if pattern[0] == "*" else tree.keys() & {pattern[0]}:
            yield from _matches(tree[key], pattern[1:], (*path, key))
