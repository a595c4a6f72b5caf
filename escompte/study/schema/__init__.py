"""The keys of the study file, a module for each part of it."""

from escompte.study.schema.base import MOST_SCENARIOS
from escompte.study.schema.economy import Calibration, Economy, Extrapolation
from escompte.study.schema.entity import Entity, PastYear
from escompte.study.schema.funds import POLICIES, DynamicLapses, Fund, FundRules, RateRule, RevaluationFund
from escompte.study.schema.group import Group, Holding
from escompte.study.schema.study import Outputs, StudyFile

__all__ = [
    "MOST_SCENARIOS",
    "POLICIES",
    "Calibration",
    "DynamicLapses",
    "Economy",
    "Entity",
    "Extrapolation",
    "Fund",
    "FundRules",
    "Group",
    "Holding",
    "Outputs",
    "PastYear",
    "RateRule",
    "RevaluationFund",
    "StudyFile",
]
