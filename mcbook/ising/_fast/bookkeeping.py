"""Keeping track of clusters. Nothing here branches on a coin, which no processor can predict."""

from typing import NamedTuple

import numpy as np

from mcbook._support.compiling import compiled
from mcbook.ising.model import Indices, Site, Spins


class Cluster(NamedTuple):
    """Room for one cluster: its ``sites`` in the order that they joined, and their ``signs``."""

    sites: Indices
    signs: Spins


def room_for(sites: int) -> Cluster:
    """An empty cluster that can grow to that size."""
    return Cluster(np.empty(sites + 1, np.uint32), np.empty(sites + 1, np.int8))


@compiled(inner=True)
def member(cluster: Cluster, k: int) -> tuple[Site, int]:
    """The k-th site to join, and the spin that it had."""
    return cluster.sites[np.uint64(k)], cluster.signs[np.uint64(k)]


@compiled(inner=True)
def add_if(joins: bool, cluster: Cluster, size: int, spins: Spins, site: Site) -> int:
    """Move a spin into the cluster if it joins, leaving a 0 behind. Returns the new size."""
    spin, end = spins[site], np.uint64(size)
    cluster.sites[end], cluster.signs[end], spins[site] = site, spin, spin & (joins - 1)
    return size + joins


@compiled(inner=True)
def _root(parent: Indices, site: Site) -> Site:
    """Follow the pointers to their end, and shorten the way for the next time."""
    root = parent[parent[site]]
    while parent[root] != root:
        parent[root] = root = parent[parent[root]]
    parent[site] = root
    return np.uint32(root)


@compiled(inner=True)
def new_root(parent: Indices, site: Site) -> Site:
    """Make a site a cluster of its own.

    Each site points to an earlier one of its cluster, or to itself if it is the first, the root.
    """
    parent[site] = site
    return np.uint32(site)


@compiled(inner=True)
def merge_if(joins: bool, parent: Indices, root: Site, site: Site) -> Site:
    """Merge the site's cluster with the root's if they join. Returns that cluster's root."""
    theirs = np.uint32(root + (np.int64(_root(parent, site)) - root) * joins)
    parent[max(root, theirs)] = min(root, theirs)
    return min(root, theirs)
