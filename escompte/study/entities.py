"""One entity: its funds, what it holds beside them, and its given figures."""

from escompte.study import given, schema
from escompte.study.assets import read_assets
from escompte.study.document import KeyPath
from escompte.study.funds import read_fund
from escompte.study.margins import read_margin
from escompte.study.model import Entity
from escompte.study.reading import Reading
from escompte.study.schema.solvency import SolvencyKeys
from escompte.study.settings import list_defaults
from escompte.study.surplus_funds import read_surplus_funds
from escompte.study.text import quoted, suggestion
from escompte.study.treaties import review_treaties


def read_entity(reading: Reading, name: str, settings: schema.StudyFile) -> Entity:
    path, entity = ("entities", name), settings.entities[name]
    if entity.funds or entity.assets is not None:
        list_defaults(reading, entity, path, ("framework", "tax_rate", "other_liabilities"))
    funds = {key: read_fund(reading, (*path, "funds", key), fund, settings) for key, fund in entity.funds.items()}
    _review_solvency(reading, path, entity)
    review_treaties(reading, name, settings)
    own, pledged = (
        None if getattr(entity, key) is None else read_assets(reading, (*path, key), settings.valuation_date)
        for key in ("assets", "pledged_assets")
    )
    own_figures = {key: value for key, value in entity.given.items() if key != "funds"}
    return Entity(
        framework=entity.framework,
        margin=read_margin(reading, path, entity),
        tax_rate=entity.tax_rate,
        assets=own,
        pledged=pledged,
        solvency=SolvencyKeys.model_construct(**{key: getattr(entity, key) for key in SolvencyKeys.model_fields}),
        other_liabilities=entity.other_liabilities,
        past_year=entity.past_year,
        surplus_funds=read_surplus_funds(reading, (*path, "surplus_funds"), entity),
        funds={key: fund for key, fund in funds.items() if fund},
        given=given.read_given(reading, (*path, "given"), own_figures, given.ENTITY_KEYS),
        given_by_fund=_read_given_by_fund(reading, (*path, "given", "funds"), entity),
    )


def _review_solvency(reading: Reading, path: KeyPath, entity: schema.Entity) -> None:
    if entity.framework != "solvency2":
        for key in sorted(entity.model_fields_set & {*SolvencyKeys.model_fields, "pledged_assets"} - {"risk_margin"}):
            reading.refuse((*path, key), f"this is for an entity under Solvency II, not {entity.framework}. Remove it.")
    if entity.funds or entity.non_life:
        list_defaults(reading, entity.risk_margin, (*path, "risk_margin"))
    if entity.tax_rate and "deferred_tax" not in entity.model_fields_set:
        reading.assume((*path, "deferred_tax"), "no future profits, so no deferred tax asset is recoverable")


def _read_given_by_fund(reading: Reading, path: KeyPath, entity: schema.Entity) -> dict[str, dict[str, float]]:
    written = entity.given.get("funds") or {}
    if not isinstance(written, dict):
        reading.refuse(path, f"{quoted(written)} does not fit here. Write figures under the name of each fund.")
        return {}
    for name in written.keys() - entity.funds.keys():
        remedy = suggestion(name, entity.funds) if entity.funds else "Give its figures under `balance_sheet`."
        reading.refuse((*path, name), f"the entity has no fund {quoted(name)}. {remedy}")
    return {name: given.read_given(reading, (*path, name), tree, given.FUND_KEYS) for name, tree in written.items()}
