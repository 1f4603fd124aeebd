# mypy: ignore-errors
"""Products against NumPy's dense arithmetic."""

import numpy as np
import pytest
import weft
from scipy import sparse


def ratings(rows, cols, density, seed):
    random = np.random.default_rng(seed)
    return sparse.csr_array(random.integers(1, 6, (rows, cols)) * (random.random((rows, cols)) < density), dtype=float)


def best(scores, k):
    """Each row's k largest of the positive scores, ties to the smaller column."""
    keep = np.zeros(scores.shape, bool)
    np.put_along_axis(keep, np.argsort(-scores, axis=1, kind="stable")[:, :k], True, axis=1)
    return scores * keep


R = ratings(120, 90, 0.15, 1)
S = ratings(90, 90, 0.1, 2)
D = R.toarray()
SHARED = (D.T > 0).astype(int) @ (D > 0)


@pytest.mark.parametrize("form", [sparse.csr_array, sparse.csc_array, sparse.coo_array, sparse.csr_matrix, np.asarray])
def test_any_sparse_form_gives_a_csr_array(form):
    H = weft.project(form(D))
    assert isinstance(H, sparse.csr_array) and H.has_canonical_format
    assert np.array_equal(H.toarray(), D.T @ D)
    assert np.array_equal(weft.project(form(D), onto="rows").toarray(), D @ D.T)
    assert np.array_equal(weft.matmul(form(D.T), form(D)).toarray(), D.T @ D)


def test_counts_are_signed_integers():
    H = weft.project(R.astype(bool))
    assert H.dtype == np.int32 and np.array_equal(H.toarray(), SHARED)


def test_filters_of_a_projection():
    weights = D.T @ D * (SHARED >= 4)
    assert np.array_equal(weft.project(R, min_count=4, upper=True).toarray(), np.triu(weights))
    np.fill_diagonal(weights, 0)
    assert np.array_equal(weft.project(R, min_count=4, top_k=3).toarray(), best(weights, 3))
    assert np.array_equal(
        weft.project(R, min_count=4, diagonal=False, threshold=50).toarray(), weights * (weights >= 50)
    )


def test_cosine():
    norms = np.linalg.norm(D, axis=0)
    H = weft.project(R, weight="cosine").toarray()
    assert np.allclose(H, D.T @ D / np.outer(norms, norms), rtol=1e-14) and np.all(H.diagonal() == 1)


def test_chunks_are_the_rows_of_the_projection():
    chunks = list(weft.project_chunks(R, weight="jaccard", memory="16K"))
    assert len(chunks) > 3
    assert [first for first, _ in chunks] == list(np.cumsum([0] + [block.shape[0] for _, block in chunks[:-1]]))
    assert (sparse.vstack([block for _, block in chunks]) != weft.project(R, weight="jaccard")).nnz == 0


def test_chunks_cover_the_empty_rows_of_a_wide_matrix():
    A = sparse.csr_array(([2.0, 3.0], ([0, 0], [5, 700_000])), shape=(1, 1_000_000))
    H = sparse.vstack([block for _, block in weft.project_chunks(A)])
    assert H.shape == (1_000_000, 1_000_000) and (H != A.T @ A).nnz == 0
    assert (weft.project(A) != H).nnz == 0


def test_top_of_the_unseen():
    scores = D @ S.toarray()
    assert np.array_equal(weft.matmul(R, S, exclude=R, top_k=5).toarray(), best(scores * (D == 0), 5))
    assert np.array_equal(weft.matmul(R, S, mask=R, threshold=20).toarray(), scores * (D > 0) * (scores >= 20))
    assert np.array_equal(weft.matmul(R, S, mask=R, exclude=R > 2).toarray(), scores * ((D > 0) & (D <= 2)))


def test_min_plus():
    lengths = np.where(S.toarray() > 0, S.toarray(), np.inf)
    want = (lengths[:, :, None] + lengths[None, :, :]).min(axis=1)
    assert np.array_equal(weft.matmul(S, S, "min_plus").toarray(), np.where(np.isinf(want), 0, want))


def test_types_of_a_product():
    assert weft.matmul(R.astype(np.float32), S.astype(np.float32)).dtype == np.float32
    small = sparse.csr_array(np.full((2, 2), 100, np.int8))
    assert weft.matmul(small, small)[0, 0] == 20_000
    assert weft.matmul(small > 0, small > 0)[0, 0] == 2


def test_empty_operands():
    assert weft.project(sparse.csr_array((3, 4))).shape == (4, 4)
    assert weft.matmul(sparse.csr_array((0, 4)), sparse.csr_array((4, 2))).shape == (0, 2)
    assert [block.shape for _, block in weft.project_chunks(sparse.csr_array((3, 4)))] == [(4, 4)]


@pytest.mark.parametrize("backend", ["cpu", "opencl", "suitesparse"])
def test_back_ends_under_validation(backend, capfd):
    try:
        weft.configure(backend=backend, validate="cpu", trace=True)
    except NotImplementedError as missing:
        pytest.skip(str(missing))
    before = weft.validation_counts()
    C = weft.matmul(R, S, exclude=R, top_k=5)
    weft.configure(trace=False)
    after = weft.validation_counts()
    assert backend in next(line for line in capfd.readouterr().err.splitlines() if "weft_mxm_filter" in line)
    assert after["checked"] > before["checked"] and after["differences"] == 0
    assert np.array_equal(C.toarray(), best(D @ S.toarray() * (D == 0), 5))


def test_movielens_agrees_with_scipy(data):
    A = weft.read(f"{data}/bipartite/ml-latest-small.zip:ratings.csv", bipartite=True).matrix
    assert A.shape == (610, 9724)
    similar = weft.project(A, weight="cosine", min_count=5, top_k=10)
    some = A.T.tocsr()[:300]
    norms = np.sqrt(A.power(2).sum(axis=0))
    cosines = (some @ A).toarray() / np.outer(norms[:300], norms) * ((some.sign() @ A.sign()).toarray() >= 5)
    np.fill_diagonal(cosines, 0)
    assert np.allclose(np.sort(similar[:300].toarray())[:, -10:], np.sort(cosines)[:, -10:], rtol=1e-13)
    unseen = weft.matmul(A, similar, exclude=A, top_k=10).toarray()
    assert np.allclose(unseen, best((A @ similar).toarray() * (A.toarray() == 0), 10), rtol=1e-13)
