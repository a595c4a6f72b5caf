"""Solvency II's standard formula. Rules name the runs that they need, and are pure functions of their values.

Articles are those of Delegated Regulation (EU) 2015/35 unless the Directive, 2009/138/EC, is named.
"""
