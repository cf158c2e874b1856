"""The C examples print what the manual says that they do. The arguments are their programs."""

import math
import subprocess
import sys
import unittest
from pathlib import Path

ONE_CALL, HOST_LOOP, TASK, FIRST, PLATE, BAR, DELAYED = sys.argv[1:]


def lines(program):
    return subprocess.run([program], capture_output=True, text=True, check=True).stdout.splitlines()


def values(program):
    return {name: float(value) for name, value in map(str.split, lines(program))}


class Examples(unittest.TestCase):
    def test_one_call_gives_table_1(self):
        restart, full = lines(ONE_CALL)
        self.assertEqual(restart.split(), ["restart", "-0.0730", "-0.0763", "-13.6421"])
        # With memory a decay is a power of t, so each exponent is near -log(t)/t.
        for exponent in full.split()[1:]:
            self.assertTrue(-0.03 < float(exponent) < 0, full)

    def test_the_controller_reaches_its_target(self):
        self.assertAlmostEqual(float(lines(HOST_LOOP)[-1].split()[5]), 1, delta=1e-3)

    def test_the_task_gives_the_growth_rate(self):
        self.assertEqual(lines(TASK), [f"exponent {2 ** (1 / 0.8):.2f}"])

    def test_the_first_program_gives_the_relaxation(self):
        self.assertEqual(lines(FIRST), [f"x(1) = {math.e * math.erfc(1):.5f}"])
        root = Path(__file__).resolve().parents[2]
        self.assertIn((root / "examples/c/first.c").read_text("utf-8"),
                      (root / "README.md").read_text("utf-8"))

    def test_the_plate_decays_on_one_factorization(self):
        found = values(PLATE)
        self.assertAlmostEqual(found["centre"], math.exp(4) * math.erfc(2), delta=3e-4)
        self.assertEqual(found["factorizations"], 1)

    def test_the_bar_creeps_whether_steps_are_rejected_or_not(self):
        found = values(BAR)
        self.assertAlmostEqual(found["extension"], (1 - math.exp(4) * math.erfc(2)) * math.log(2), delta=1e-4)
        self.assertTrue(100 < found["rejected"] < 3000, found)

    def test_the_delayed_program_gives_the_method_of_steps(self):
        printed = subprocess.check_output([DELAYED], text=True)
        self.assertEqual(printed, f"x(2) = {1.5 + (1 - 2**1.5) / math.gamma(2.5):.6f}\n")


unittest.main(argv=sys.argv[:1])
