from itertools import combinations

import pytest

PATTERNS = ["mcnc-yal/*.yal", "mcnc/*.blocks", "gsrc/*.blocks", "nthu/*.hardblocks", "ntu/*.block"]


def overlap(a, b):
    return all(
        a[at] < b[at] + b[size] and b[at] < a[at] + a[size]
        for at, size in (("x", "width"), ("y", "height"))
    )


@pytest.mark.parametrize("pattern", PATTERNS)
def test_every_circuit_is_placed_legally(quoin, benchmarks, pattern):
    paths = sorted(benchmarks.glob(pattern))
    assert paths
    for path in paths:
        result = quoin.result("place", path, "--effort", 1)
        assert result["legal"] and result["density_percent"] > 60, path
        assert not any(overlap(a, b) for a, b in combinations(result["blocks"], 2)), path


@pytest.mark.parametrize("name", ["apte", "xerox", "hp", "ami33", "ami49"])
def test_yal_and_bookshelf_agree_on_block_sizes(quoin, benchmarks, name):
    def sizes(path):
        result = quoin.result("place", benchmarks / path, "--no-rotate", "--time", 0.05)
        return sorted((block["width"], block["height"]) for block in result["blocks"])

    assert sizes(f"mcnc-yal/{name}.yal") == sizes(f"mcnc/{name}.blocks")


def test_huge_blocks_that_cannot_part_do_not_scramble_the_rest(quoin, benchmarks):
    job = ("place", benchmarks / "hb/ibm03.blocks", "--whitespace", 20, "--effort", 1)
    lengths = [quoin.result(*job, "--seed", seed)["hpwl"] for seed in (1, 2)]
    # A long run reaches 7 million, and one from a scrambled start about 10.
    assert max(lengths) < 7.6e6
