"""basins, on systems whose basins are known exactly."""
import math
import unittest

from support import SOURCE_DIR, ToolTest

WELLS = "a = 1; D^0.9 x = a*x - x^3; D^0.8 y = -y; x(0) = 0.5; y(0) = 1\n@ h = 0.05, t_end = 100"


def rings(rate, more=""):
    """In polar coordinates, r' = r*rate at a constant speed of turning."""
    return (f"s = x^2 + y^2; g = {rate}; x' = g*x - y; y' = g*y + x; x(0) = 1; y(0) = 0\n{more}\n"
            "@ h = 0.02, t_end = 300")


class Basins(ToolTest):
    def basins(self, model, *axes):
        found = self.json("basins", self.write("model.fde", model), *(f"--vary={a}" for a in axes))
        return [row[-2] for row in found["rows"]], found["attractors"], found

    def test_two_wells_part_at_the_saddle(self):
        _, (left, right), found = self.basins(WELLS, "x(0)=-2:1:13", "y(0)=-3:3:5")
        self.assertEqual(found["columns"], ["x(0)", "y(0)", "attractor", "regime"])
        for x, _, attractor, _ in found["rows"]:
            self.assertEqual(attractor, 1 if x < 0 else 2 if x > 0 else 0)
        self.assert_close([*left["state"], *right["state"]], [-1, 0, 1, 0], 1e-9)
        self.assertEqual([left["fraction"], left["hidden"], len(left["exponents"])], [8 / 13, False, 1])
        self.assertLess(left["start"][0], 0)
        self.assertEqual([found["settings"][name] for name in ("engine", "memory")], ["soe", "full"])

    def test_a_narrow_window_does_not_split_a_slow_creep(self):
        model = "D^0.3 x = x - x^3; x(0) = 1\n@ h = 0.02, t_end = 100"
        labels, attractors, _ = self.basins(model, "x(0)=-0.002,-0.001,0.0001,0.001,0.002")
        self.assertEqual(labels, [2, 2, 1, 1, 1])
        self.assert_close([each["state"][0] for each in attractors], [1, -1], 1e-9)
        # With an order varied, no equilibria are sought.
        model = "D^0.5 x = x - x^3; x(0) = 1\n@ h = 0.02, t_end = 200"
        self.assertEqual(self.basins(model, "x(0)=-0.05,0.05,0.1", "order=0.4,0.5")[0], [2, 2, 1, 1, 1, 1])

    def test_delays_maps_second_orders_and_adaptive_runs(self):
        for model in ("D^0.9 x = 2*tanh(x(t - 1)) - x\n@ h = 0.05, t_end = 200",
                      "Delta^0.9 x = 0.2*(x - x^3)\n@ t_end = 2000",
                      "x'' = x - x^3 - 3*x'; x'(0) = 0\n@ h = 0.05, t_end = 100",
                      "D^0.6 x = x - x^3\n@ t_end = 200"):
            with self.subTest(model):
                self.assertEqual(self.basins(f"x(0) = 1\n{model}", "x(0)=-1.5,0.1,0.7,1.4")[0], [2, 1, 1, 1])

    def test_a_cycle_beyond_an_unstable_one_is_hidden(self):
        model = rings("(1 - s)*(4 - s)*(9 - s)/200")
        labels, (outer, inner), _ = self.basins(model, "x(0)=0.5,1.9,2.1,2.5,3.2")
        self.assertEqual(labels, [2, 2, 1, 1, 1])
        self.assert_close([math.hypot(*each["state"]) for each in (outer, inner)], [3, 1], 0.02)
        self.assertEqual([outer["regime"], outer["hidden"], inner["hidden"]], ["periodic", True, False])
        self.assertIn("hidden", self.tool("basins", "model.fde", "--vary", "x(0)=2.5,3").stdout)

    def test_a_cycle_around_a_stable_equilibrium_is_hidden(self):
        labels, attractors, _ = self.basins(rings("(s - 1)*(4 - s)/10"), "x(0)=0.3,0.9,1.1")
        self.assertEqual((labels, [each["hidden"] for each in attractors]), ([1, 1, 2], [False, True]))

    def test_mirror_images_differ(self):
        labels, attractors, _ = self.basins(rings("1 - s", "z' = z - 25*z^3; z(0) = 1"), "z(0)=-0.5,-0.1,0.3")
        self.assertEqual((labels, [each["hidden"] for each in attractors]), ([1, 1, 2], [False, False]))

    def test_one_chaotic_attractor_stays_one(self):
        model = ("x' = 10*(y - x); y' = x*(28 - z) - y; z' = x*y - 8/3*z; x(0) = 1; y(0) = 1; z(0) = 1\n"
                 "@ h = 0.01, t_end = 300")
        _, (only,), _ = self.basins(model, "x(0)=-20:20:16")
        self.assertEqual(only["regime"], "chaotic")

    def test_what_cannot_be_told(self):
        forced = "D^0.9 x = cos(t) - x; x(0) = 1\n@ h = 0.05, t_end = 300"
        self.assertIsNone(self.basins(forced, "x(0)=0,1")[1][0]["hidden"])
        self.assertIsNone(self.basins(WELLS, "a=1,4")[1][0]["hidden"])

    def test_a_start_that_diverges_has_no_attractor(self):
        *_, found = self.basins("D^0.9 x = x^2 - x; x(0) = 0\n@ h = 0.05, t_end = 100", "x(0)=0.5,2")
        self.assertEqual(found["rows"], [[0.5, 1, "equilibrium"], [2, 0, "diverged"]])

    def test_a_continuum_of_attractors_is_cut_short(self):
        model = "x' = 0; y' = 0; z' = -z; x(0) = 0; y(0) = 0; z(0) = 1\n@ h = 0.1, t_end = 60"
        _, attractors, found = self.basins(model, "x(0)=1:2:17", "y(0)=1:2:17")
        self.assertEqual(len(attractors), 256)
        self.assertIn("continuum", " ".join(found["warnings"]))

    def test_it_resumes(self):
        command = ("basins", self.write("wells.fde", WELLS), "--vary", "x(0)=-2:1:20", "--format", "json")
        expected = self.tool(*command, "--threads", 1).stdout
        (self.folder / "full.gp").symlink_to("/dev/full")
        self.tool(*command, "--output", "out", "--plot", "full.gp", status=1)
        journal = self.folder / "out.partial"
        journal.write_bytes(journal.read_bytes()[:-1000])
        self.refused("sweep", *command[1:], "--output", "out", "--resume", saying="cannot resume")
        self.tool(*command, "--output", "out", "--resume", "--threads", 2)
        self.assertEqual(self.read("out"), expected)

    def test_it_needs_starts(self):
        self.refused("basins", self.write("wells.fde", WELLS), saying="vary")


class Transients(ToolTest):
    def test_chaos_that_ends_on_a_cycle_is_no_equilibrium(self):
        answer = self.json("basins", SOURCE_DIR / "examples" / "models" / "duffing.fde",
                           "--set", "force=0.25",
                           "--vary", "x(0)=-2:2:40", "--vary", "v(0)=-2:2:40", "--h", 0.05, "--t-end", 300)
        regimes = [attractor["regime"] for attractor in answer["attractors"]]
        self.assertEqual(regimes[:2], ["periodic"] * 2)
        self.assertNotIn("equilibrium", regimes)
        self.assertEqual("chaotic" in regimes, any("transient chaos" in text for text in answer["warnings"]))


if __name__ == "__main__":
    unittest.main()
