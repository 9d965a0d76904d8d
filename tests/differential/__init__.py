"""Seeded random cases, solved by every route and compared with an exact oracle.

python -m tests.differential --minutes 20
"""
