"""The tables of the FRPS and Solvency I margins."""

from escompte.reports.table import Tables

TABLES: Tables = {}
