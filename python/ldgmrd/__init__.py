"""Lossy compression of binary data with low-density generator-matrix codes."""

from ._ensemble import Ensemble

__all__ = ["Ensemble"]
