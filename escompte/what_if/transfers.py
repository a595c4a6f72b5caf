"""Make a variant's transfers, in their order, and keep the study as it stands after each step."""

from dataclasses import dataclass
from itertools import groupby

from escompte.errors import StudyError
from escompte.study.document import Document
from escompte.study.questions import names
from escompte.study.questions.model import Variant
from escompte.study.schema.what_if import Transfer
from escompte.study.study import Study
from escompte.what_if import loans, payments, treaties
from escompte.what_if.business import Business

SETTINGS = "Settings"


@dataclass(frozen=True)
class Step:
    name: str
    study: Study


def steps(variant: Variant, document: Document) -> list[Step]:
    """Transfers that follow each other under the same `step` make one. Raises `StudyError`."""
    if not variant.transfers:
        return [Step(SETTINGS, variant.study)]
    study, business = variant.study, Business(variant.study)
    made = [Step(SETTINGS, study)] if variant.changes and not variant.one_of_a_set else []
    for name, together in groupby(enumerate(variant.transfers), key=lambda numbered: numbered[1].step):
        for index, asked in together:
            try:
                study = _made(study, business, asked)
            except ValueError as error:
                raise StudyError([document.fault((*variant.path, "transfers", index), str(error))]) from None
        made.append(Step(name or "Transfers", study))
    return made[-1:] if variant.one_of_a_set else made


def outcome(variant: Variant, document: Document) -> Study:
    return steps(variant, document)[-1].study


def _made(study: Study, business: Business, asked: Transfer) -> Study:
    if asked.kind == "policies":
        return business.transfer(study, asked)
    if asked.kind == "cede":
        return treaties.cede(study, asked)
    payer, payee = (name and names.one_of("entity", name, study.entities) for name in (asked.from_, asked.to))
    in_cash = asked.paid_in == "cash"
    if asked.capital is not None:
        return payments.inject(study, payer, str(payee), asked.capital, in_cash)
    if asked.dividend is not None:
        return payments.distribute(study, str(payer), payee, asked.dividend, in_cash)
    if asked.repay is not None:
        return loans.repay(study, str(payer), str(payee), asked.repay)
    return loans.lend(study, str(payer), str(payee), asked)
