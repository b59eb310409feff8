"""The explorers of chapter 9."""

from . import finite, own, targets, walks

EXPLORERS = finite.EXPLORERS | targets.EXPLORERS | walks.EXPLORERS | own.EXPLORERS
