"""The tables that compare variants, and the outlook."""

from escompte.reports.table import Tables

TABLES: Tables = {}
