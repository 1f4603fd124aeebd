# mypy: ignore-errors
"""Algorithms against NetworkX."""

import networkx as nx
import numpy as np
import pytest
import weft
from scipy import sparse

G = nx.karate_club_graph()
A = nx.to_scipy_sparse_array(G)
DIRECTED = nx.gnp_random_graph(40, 0.05, seed=3, directed=True)
B = nx.to_scipy_sparse_array(DIRECTED)


def values(by_vertex, n=34, missing=0):
    return np.array([by_vertex.get(v, missing) for v in range(n)])


def groups(labels):
    return {frozenset(np.flatnonzero(labels == label)) for label in labels}


def test_triangles_and_their_kin():
    assert weft.triangles(A) == 45
    assert np.array_equal(weft.triangles_per_vertex(A), values(nx.triangles(G)))
    assert weft.triangles_per_edge(A).sum() == 6 * 45
    assert np.allclose(weft.clustering(A), values(nx.clustering(G)))
    assert weft.transitivity(A) == pytest.approx(nx.transitivity(G))
    assert np.array_equal(weft.degrees(A), values(dict(G.degree)))
    assert weft.simple_graph(B).nnz == 2 * DIRECTED.to_undirected().number_of_edges()


def test_cores_and_trusses():
    assert np.array_equal(weft.cores(A), values(nx.core_number(G)))
    for k in (3, 4, 5):
        assert weft.truss(A, k).nnz == (weft.truss_numbers(A) >= k).nnz == 2 * nx.k_truss(G, k).number_of_edges()


def test_patterns():
    clique = 1 - np.eye(4)
    cliques = {frozenset(c) for c in nx.enumerate_all_cliques(G) if len(c) == 4}
    assert weft.match(A, clique) == len(cliques)
    assert {frozenset(row) for row in weft.occurrences(A, clique)} == cliques
    odd = np.arange(34) % 2
    assert weft.match(A, 1 - np.eye(2), labels=odd, pattern_labels=[0, 1]) == sum((u + v) % 2 for u, v in G.edges)


def test_searches():
    levels = values(nx.single_source_shortest_path_length(DIRECTED, 0), 40, -1)
    assert levels.min() == -1 and levels.max() > 2
    assert np.array_equal(weft.bfs(B, 0), levels)
    assert np.array_equal(weft.bfs(B, 0, depth=2), np.where(levels > 2, -1, levels))
    assert np.array_equal(weft.bfs_many(B, [7, 0]).toarray()[1], np.maximum(levels, 0))
    assert np.array_equal(weft.sssp(B, 0), np.where(levels < 0, np.inf, levels))
    assert weft.shortest_path(B, 0, levels.argmin()) is None
    distance, parent = weft.search_tree(A, 0, weighted=True)
    assert np.array_equal(distance, values(nx.single_source_dijkstra_path_length(G, 0)))
    assert all(distance[v] == distance[parent[v]] + A[parent[v], v] for v in range(1, 34))
    assert nx.path_weight(G, list(weft.shortest_path(A, 0, 26, weighted=True)), "weight") == distance[26]


def test_rankings():
    assert np.allclose(weft.pagerank(B), values(nx.pagerank(DIRECTED, tol=1e-12, max_iter=999), 40))
    want = nx.pagerank(G, personalization={3: 1}, tol=1e-12, max_iter=999)
    assert np.allclose(weft.pagerank(A, weighted=True, personalization=np.eye(34)[3]), values(want))
    assert np.allclose(weft.betweenness(A, undirected=True), values(nx.betweenness_centrality(G, normalized=False)))
    want = nx.betweenness_centrality(G, weight="weight")
    assert np.allclose(weft.betweenness(A, undirected=True, weighted=True, normalized=True), values(want))
    assert np.allclose(weft.betweenness(B, sources=range(40)), weft.betweenness(B))
    assert np.allclose(weft.closeness(A), values(nx.harmonic_centrality(G)) / 33)
    with pytest.raises(RuntimeError, match="converge"):
        weft.pagerank(B, max_iterations=2)


def test_groups():
    assert groups(weft.components(B)) == set(map(frozenset, nx.weakly_connected_components(DIRECTED)))
    assert groups(weft.components(B, strong=True)) == set(map(frozenset, nx.strongly_connected_components(DIRECTED)))
    assert list(weft.components(sparse.csr_array([[0, 1, 0], [1, 0, 0]]), bipartite=True)) == [0, 1, 1, 0, 4]
    labels = weft.communities(A)
    assert weft.modularity(A, labels) == pytest.approx(nx.community.modularity(G, groups(labels), weight=None))
    assert weft.modularity(A, labels) > 0.41
    two_triangles = sparse.block_diag([1 - np.eye(3)] * 2)
    assert list(weft.communities(two_triangles, method="propagation")) == [0, 0, 0, 3, 3, 3]
    colors, members = weft.color(A), weft.mis(A)
    assert all(colors[u] != colors[v] and not (members[u] and members[v]) for u, v in G.edges)
    assert nx.is_dominating_set(G, np.flatnonzero(members))
