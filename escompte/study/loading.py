"""Read a whole study, and refuse it with every fault at once."""

import math
import os
from collections.abc import Callable, Iterator
from datetime import date
from pathlib import Path
from typing import Any

from escompte.economy.paths import ScenarioTable
from escompte.errors import Fault, StudyError
from escompte.study import curve, document, given, schema, source, values
from escompte.study.assets import read_assets
from escompte.study.document import KeyPath
from escompte.study.dynamics import calibrate
from escompte.study.funds import read_fund
from escompte.study.group import read_group
from escompte.study.lapses import read_lapse_table
from escompte.study.model import Curves, Entity, Study
from escompte.study.mortality import read_life_tables
from escompte.study.policy_table import read_policy_table
from escompte.study.reading import Reading
from escompte.study.scenario_table import read_scenario_table
from escompte.study.settings import list_defaults, read_settings
from escompte.study.surplus_funds import read_surplus_funds
from escompte.study.text import quoted, suggestion

# Delegated Regulation (EU) 2026/269 applies from this day.
REVISED_REGIME_STARTS = date(2027, 1, 30)


def load(path: str | os.PathLike[str]) -> Study:
    """Read a study's folder, its `study.yaml`, or a zip of the folder. Raises `StudyError` with every fault."""
    return read_study(source.from_path(Path(path)))


def read_study(files: source.Source) -> Study:
    try:
        content = files.read(files.main)
    except OSError as error:
        raise StudyError([Fault(files.main, None, None, f"{error.strerror}. Zip the study again.")]) from None
    reading = Reading(files, document.parse(files.main, content))
    settings = read_settings(reading)
    if settings is None:
        _read_tables_anyway(reading)
        raise StudyError(reading.faults)
    _review_top_level(reading, settings)
    entities = {name: _read_entity(reading, name, settings) for name in settings.entities}
    curves = _read_curves(reading, settings, entities)
    economy, errors = calibrate(reading, settings.economy, curves) if curves else (settings.economy, {})
    table = _read_own_scenarios(reading, settings, curves)
    if any(entity.funds for entity in settings.entities.values()):
        list_defaults(reading, settings, (), ("horizon",))
        list_defaults(reading, economy, ("economy",), ("volatility_adjustment", "inflation") if table else ())
    group = read_group(reading, settings.group, list(entities)) if settings.group else None
    ifrs17 = None if "ifrs17" not in reading.document.data else _read_contract_groups(reading, settings)
    reading.stop_if_faulty()
    return Study(
        name=settings.name,
        valuation_date=settings.valuation_date,
        warnings=tuple(dict.fromkeys(reading.warnings)),
        defaults=tuple(dict.fromkeys(reading.defaults)),
        unit=settings.unit,
        regime=settings.regime or 2016,
        horizon=settings.horizon,
        economy=economy,
        curves=curves,
        calibration_errors=errors,
        scenario_table=table,
        outputs=settings.outputs,
        entities=entities,
        group=group,
        ifrs17=ifrs17,
        main_file=files.main,
        files=files.files,
    )


def _review_top_level(reading: Reading, settings: schema.StudyFile) -> None:
    list_defaults(reading, settings, (), ("name", "unit"))
    if not settings.entities and not settings.ifrs17:
        reading.refuse(("entities",), "the study has nothing to value. Add an entity, or an IFRS 17 group.")
    if settings.regime is None and settings.valuation_date >= REVISED_REGIME_STARTS:
        reading.refuse(
            ("valuation_date",),
            "the revised Solvency II rules apply on this date, and only the earlier ones are supported. "
            "Write `regime: 2016` to value under those.",
        )
    elif settings.regime is None:
        reading.assume(("regime",), "2016, in force on the valuation date")


def _read_entity(reading: Reading, name: str, settings: schema.StudyFile) -> Entity:
    path, entity = ("entities", name), settings.entities[name]
    if entity.funds or entity.assets is not None:
        list_defaults(reading, entity, path, ("framework", "tax_rate", "other_liabilities"))
    funds = {key: read_fund(reading, (*path, "funds", key), fund, settings) for key, fund in entity.funds.items()}
    own_figures = {key: value for key, value in entity.given.items() if key != "funds"}
    return Entity(
        tax_rate=entity.tax_rate,
        assets=None if entity.assets is None else read_assets(reading, (*path, "assets"), settings.valuation_date),
        other_liabilities=entity.other_liabilities,
        past_year=entity.past_year,
        surplus_funds=read_surplus_funds(reading, (*path, "surplus_funds"), entity),
        funds={key: fund for key, fund in funds.items() if fund},
        given=given.read_given(reading, (*path, "given"), own_figures, given.ENTITY_KEYS),
        given_by_fund=_read_given_by_fund(reading, (*path, "given", "funds"), entity),
    )


def _read_given_by_fund(reading: Reading, path: KeyPath, entity: schema.Entity) -> dict[str, dict[str, float]]:
    written = entity.given.get("funds") or {}
    if not isinstance(written, dict):
        reading.refuse(path, f"{quoted(written)} does not fit here. Write figures under the name of each fund.")
        return {}
    for name in written.keys() - entity.funds.keys():
        remedy = suggestion(name, entity.funds) if entity.funds else "Give its figures under `balance_sheet`."
        reading.refuse((*path, name), f"the entity has no fund {quoted(name)}. {remedy}")
    return {name: given.read_given(reading, (*path, name), tree, given.FUND_KEYS) for name, tree in written.items()}


def _read_curves(reading: Reading, settings: schema.StudyFile, entities: dict[str, Entity]) -> Curves | None:
    held = [fund.assets for entity in entities.values() for fund in entity.funds.values()]
    held += [entity.assets for entity in entities.values()]
    needs = [math.ceil(assets.maturity.max()) for assets in held if assets]
    needs += [settings.horizon for entity in settings.entities.values() if entity.funds]
    claims = [entity.surplus_funds for entity in entities.values() if entity.surplus_funds]
    needs += [len(claim.outflows) for claim in claims if claim.outflows is not None]
    economy = settings.economy
    if economy.curve is not None:
        return curve.read_curves(reading, economy, max(needs, default=0))
    if any(needs) or economy.calibration or economy.scenario_table is not None:
        reading.refuse(curve.PATH, "this study needs a curve. Write a flat rate, or a table (maturity, rate).")
    return None


def _read_own_scenarios(reading: Reading, settings: schema.StudyFile, curves: Curves | None) -> ScenarioTable | None:
    economy = settings.economy
    if economy.scenario_table is None or curves is None:
        return None
    table = read_scenario_table(reading, curves.adjusted, settings.horizon)
    if table and "scenarios" in economy.model_fields_set and economy.scenarios > table.count:
        reading.refuse(("economy", "scenarios"), f"the scenario table has {table.count:,}. Remove this key to use all.")
    return table


def _read_contract_groups(reading: Reading, settings: schema.StudyFile) -> dict[str, dict[str, float]]:
    return {
        name: given.read_given(reading, ("ifrs17", name, "given"), group.given, given.CONTRACT_GROUP_KEYS)
        for name, group in (settings.ifrs17 or {}).items()
    }


def _read_tables_anyway(reading: Reading) -> None:
    """A fault in the study file does not hide those of the tables that it names."""
    try:
        valuation_date = values.iso_date(reading.document.data.get("valuation_date"))
    except ValueError:
        valuation_date = None
    readers: dict[str, Callable[[Reading, KeyPath], object]] = {
        "economy.curve": lambda reading, _: curve.read_quotes(reading),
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
