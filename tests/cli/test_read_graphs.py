"""GraphML, GML and HDF5, with mne-connectivity's layout."""

import gzip

import h5py
import networkx as nx
import numpy as np
import pytest
from small_cohort import MATRICES, NAMES, P, assert_mentions, assert_same

WRITE = {".graphml": nx.write_graphml, ".gml": nx.write_gml}
A, B = np.triu_indices(P, 1)


@pytest.fixture(scope="module")
def clean(study):
    return study.coefficients()


@pytest.fixture(params=WRITE)
def suffix(request):
    return request.param


def graphs(study, suffix, nodes, measures, matrices=MATRICES, kind=nx.Graph):
    """But in the first graph, the nodes come as shuffled edges meet them."""
    generator = np.random.default_rng(3)
    pairs = np.argwhere(~np.eye(P, dtype=bool))

    def write(path, matrix):
        graph = kind()
        for a, b in pairs if path.stem == "sub-1" else generator.permutation(pairs):
            graph.add_edge(nodes[a], nodes[b], **measures(float(matrix[a, b])))
        WRITE[suffix](graph, path)

    return study.each(write, "{}" + suffix, matrices)


@pytest.mark.parametrize("nodes", [NAMES, range(P), [2001, 2002, 2101, 2102, 7001, 9170]])
@pytest.mark.parametrize("options", [[], ["--edge-list"]])
def test_networkx_graphs(study, clean, suffix, nodes, options):
    folder = graphs(study, suffix, nodes, lambda value: {"weight": value})
    assert_same(study.coefficients(folder, *options), clean)


def test_measures_of_a_graph(study, clean, suffix):
    folder = graphs(study, suffix, NAMES, lambda value: {"fibres": 3, "FA": value, "kind": "x"})
    assert_same(study.coefficients(folder, "--variable", "FA"), clean)
    assert_mentions(study.refusal(folder), "(FA, fibres)", "--variable")
    assert "Précunéus" in study.inspect(folder, "--variable", "FA")


def test_directed_graphs(study, suffix):
    directed = (MATRICES + np.triu(MATRICES)) * (1 - np.eye(P))
    folder = graphs(study, suffix, NAMES, lambda value: {"w": value}, directed, nx.DiGraph)
    general = ["--shape", "general"]
    assert_same(
        study.coefficients(folder, *general), study.coefficients(study.array(directed), *general)
    )
    assert "--shape general" in study.refusal(folder)


def igraph_text(suffix, matrix, order):
    """igraph numbers its nodes, and keeps their names as an attribute."""
    weights = [(a, b, matrix[order[a], order[b]]) for a, b in zip(A, B, strict=True)]
    if suffix == ".gml":
        nodes = [
            f'node\n[\nid {k}\nname "{NAMES[i]}"\ngraphics [ x 1 ]\n]' for k, i in enumerate(order)
        ]
        edges = [f"edge\n[\nsource {a}\ntarget {b}\nweight {w}\n]" for a, b, w in weights]
        return "\r\n".join(['Creator "a program"', "# A note", "graph", "[", *nodes, *edges, "]"])
    keys = '<key id="v" for="node" attr.name="name"/><key id="e" for="edge" attr.name="weight">'
    nodes = [f'<node id="n{k}"><data key="v">{NAMES[i]}</data></node>' for k, i in enumerate(order)]
    edges = [
        f'<edge source="n{a}" target="n{b}">{f"<data key=%r>{w}</data>" % "e" * (w != 0.25)}</edge>'
        for a, b, w in [(a, b, float(w)) for a, b, w in weights]
    ]
    start = f'<graphml>{keys}<default>0.25</default></key><graph edgedefault="undirected">'
    return "\n".join([start, *nodes, *edges, "</graph></graphml>"])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_names_as_attributes(study, suffix, encoding):
    matrices = MATRICES.copy()
    matrices[::2, 0, 1] = matrices[::2, 1, 0] = 0.25
    generator = np.random.default_rng(4)

    def write(path, matrix):
        order = np.arange(P) if path.stem == "sub-1" else generator.permutation(P)
        path.write_text(igraph_text(suffix, matrix, order), encoding=encoding)

    folder = study.each(write, "{}" + suffix, matrices)
    assert_same(study.coefficients(folder), study.coefficients(study.array(matrices)))


def test_faulty_graphs_are_named(study, suffix):
    text = igraph_text(suffix, MATRICES[0], np.arange(P))
    assert "truncated" in study.refusal(study.text(text[: len(text) // 2], suffix))
    astray = text.replace('target="n5"', 'target="n9"').replace("target 5", "target 9")
    assert "no node" in study.refusal(study.text(astray, suffix))
    many = "".join(
        f'<node id="{k}"/>' if suffix != ".gml" else f"node [id {k}]" for k in range(20001)
    )
    whole = f"graph [{many}]" if suffix == ".gml" else f"<graphml><graph>{many}</graph></graphml>"
    assert "limit of 20000" in study.refusal(study.text(whole, suffix))


@pytest.mark.parametrize("dtype", ["<f2", ">f4", "<f8"])
def test_hdf5_with_names_as_an_attribute(study, clean, dtype):
    def write(path, matrix):
        with h5py.File(path, "w") as file:
            file.create_dataset("rest/fc", data=matrix.astype(dtype), compression="gzip")
            file["rest/fc"].attrs["areas"] = NAMES
            file["loop"] = h5py.SoftLink("/")

    folder = study.each(write, "{}.h5")
    assert_same(study.coefficients(folder), clean)
    assert "Précunéus" in study.inspect(folder, "--variable", "/rest/fc")


def hdf5(study, **dataset):
    path = study.new(".hdf5")
    with h5py.File(path, "w") as file:
        file.create_dataset("fc", **dataset)
    return path


def test_hdf5_stacks_large_and_packed(study, clean):
    path = hdf5(study, data=MATRICES)
    assert_same(study.coefficients(study.text(gzip.compress(path.read_bytes()), ".h5.gz")), clean)
    with h5py.File(path, "a") as file:
        file["time"] = np.linspace(0, 1, 50_000)
    assert_same(study.coefficients(path), clean)


def test_hdf5_that_cannot_be_read_is_named(study):
    whole = hdf5(study, data=MATRICES).read_bytes()
    assert "truncated" in study.refusal(study.text(whole[:-500], ".h5"))
    assert "lzf" in study.refusal(hdf5(study, data=MATRICES, compression="lzf"))
    assert "bomb" in study.refusal(hdf5(study, shape=(10**5, 900, 900), dtype="f8", chunks=True))
    outside = [(str(study.stack), 128, MATRICES.nbytes)]
    assert "other files" in study.refusal(
        hdf5(study, shape=(12, P, P), dtype="f8", external=outside)
    )


@pytest.mark.parametrize("indices", ["n/a", "symmetric", np.stack([B, A])[:, ::-1]])
def test_mne_connectivity(study, clean, indices):
    def write(path, matrix):
        if not isinstance(indices, str):
            values = matrix[tuple(indices)]
        else:
            values = np.tril(matrix, -1).ravel() if indices == "n/a" else matrix[np.triu_indices(P)]
        with h5py.File(path, "w") as file:
            name = "__xarray_dataarray_variable__"
            file[name], file["freqs"] = np.column_stack([values**2, values]), [6.0, 10.0]
            file[name].attrs.update(
                node_names=NAMES, indices=indices, data_structure="SpectralConnectivity"
            )

    folder = study.each(write, "{}.nc")
    assert_same(study.coefficients(folder, "--slice", 2), clean)
    assert "Précunéus" in study.inspect(folder, "--slice", 2)
    assert "--slice" in study.refusal(folder)
