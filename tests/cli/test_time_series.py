"""fraclyap series, and the same measures in a sweep. The flows' exponents are published ones."""
import math
import random
import unittest

from support import ToolTest

LOGISTIC = "r = 4; Delta^1 x = r*x*(1 - x) - x; x(0) = 0.3\n@ t_end = 3000"
HENON = "Delta^1 x = 1 - 1.4*x^2 + y - x; Delta^1 y = 0.3*x - y; x(0) = 0; y(0) = 0\n@ t_end = 5000"
LORENZ = """x' = 10*(y - x); y' = x*(28 - z) - y; z' = x*y - 8/3*z; x(0) = 1; y(0) = 1; z(0) = 1
@ h = 0.005, t_end = 600"""
ROSSLER = """x' = -y - z; y' = x + 0.2*y; z' = 0.2 + z*(x - 5.7); x(0) = 1; y(0) = 1; z(0) = 1
@ h = 0.02, t_end = 6000"""
MACKEY_GLASS = "x' = 0.2*x(t - 17)/(1 + x(t - 17)^10) - 0.1*x; x(0) = 1.2\n@ h = 0.5, t_end = 30000"
MEASURES = ["amplitude", "c0", "k01", "mean", "entropy"]
WAVE = [math.sin(k) for k in range(600)]


class Series(ToolTest):
    def of_model(self, model, *arguments, **keywords):
        return self.json("series", self.write("model.fde", model), *arguments, **keywords)

    def file(self, rows, header="x", name="data.csv"):
        return self.write(name, "".join(f"{row}\n" for row in [header, *rows] if row != ""))

    def test_known_exponents(self):
        for model, exponent, error in [(LOGISTIC, math.log(2), 0.03), (HENON, 0.419, 0.05),
                                       (LORENZ, 0.906, 0.15), (ROSSLER, 0.0714, 0.3),
                                       (MACKEY_GLASS, 0.0052, 0.35)]:
            with self.subTest(model):
                found = self.of_model(model)
                self.assertAlmostEqual(found["exponent"] / exponent, 1, delta=error)
                self.assertGreater(found["k01"], 0.8)
                self.assertLess(*found["fitted_range"])

    def test_few_digits_do_not_raise_the_exponent(self):
        values = [0.123]
        while len(values) < 5000:
            values.append(4 * values[-1] * (1 - values[-1]))
        for digits in (3, 4, 5):
            found = self.json("series", self.file(round(x, digits) for x in values), "--h", 1)
            self.assertAlmostEqual(found["exponent"] / math.log(2), 1, delta=0.05)

    def test_regular_motion_and_noise_have_no_exponent(self):
        draw, times = random.Random(1), [k / 20 for k in range(15000)]
        for cause, k01, values in [
                ("stay close", 0, [math.sin(t) + 0.7 * math.sin(2**0.5 * t) for t in times]),
                ("stay close", 0, [math.sin(t) + draw.gauss(0, 0.02) for t in times]),
                ("stay close", 0, [k % 3 for k in range(1000)]),
                ("no steady rate", 0, [math.sin(t + t * t / 2000) for t in times]),
                ("noise", 1, [draw.gauss(0, 1) for _ in range(3000)])]:
            found = self.json("series", self.file(values), "--h", 1)
            self.assertIsNone(found["exponent"])
            self.assertIn(cause, found["summary"])
            self.assertAlmostEqual(found["k01"], k01, delta=0.2)

    def test_chaos_under_a_strong_tone_is_pointed_out(self):
        found = self.of_model("D^0.9 x = -y - z; D^0.9 y = x + 0.4*y; D^0.9 z = 0.2 + z*(x - 10); x(0) = 1; "
                              "y(0) = 1; z(0) = 1", "--h", 0.01, "--t-end", 2000)
        self.assertIn("hides chaos", found["warnings"][0])

    def test_two_tones_have_the_entropy_of_their_shares(self):
        values = [5 + 2 * math.cos(math.tau * k / 7) + math.cos(math.tau * k / 11) for k in range(1001)]
        found = self.json("series", self.file(values), "--h", 1)
        entropy = -(0.8 * math.log(0.8) + 0.2 * math.log(0.2)) / math.log(500)
        self.assert_close([found[name] for name in ("entropy", "c0", "mean")], [entropy, 0, 5], 1e-12)

    def test_names_are_found_above_units_and_below_notes(self):
        rows = [f"{k / 4},{x}" for k, x in enumerate(WAVE)]
        for header in ("t,x\ns,V", "Run 5\nt,x\n[s],[1/s]", "t,x\ns,1/s", "t,x\n(s),", "t,x\n,mV", "t,x\n%,%",
                       "# t,x\n# s,V", "Device,Scope\nt,x", "Time,12:30\nt,x", "T,x", "t,x\ns,x"):
            for more in ((), ("--of", "x")):
                with self.subTest(header):
                    found = self.json("series", self.file(rows, header), *more)
                    self.assertEqual([found["of"], found["spacing"], found["count"]], ["x", 0.25, 600])
        self.assertEqual(self.json("series", self.file(WAVE, "x\nV"), "--of", "x", "--h", 1)["count"], 600)
        self.assertEqual(self.json("series", self.file(rows, 't,"a ""b"", µ"'))["of"], 'a "b", µ')

    def test_columns_that_could_be_mistaken(self):
        rows = [f"{x},{k / 4},{k % 2 or ''}" for k, x in enumerate(WAVE)]
        found = self.json("series", self.file(rows, "T,time,flag"), "--of", "T")
        self.assertEqual(found["spacing"], 0.25)
        self.assert_close([found["mean"]], [sum(WAVE) / 600], 1e-12)
        self.refused("series", "data.csv", "--of", "flag", saying="data.csv:2: column 3 is empty")
        self.refused("series", self.file(rows, "x,t,x"), "--of", "x", saying="columns 1 and 3")

    def test_an_empty_cell_of_a_lone_column_is_pointed_out(self):
        for place in (1, 300):
            found = self.json("series", self.file([*WAVE[:place], '""', *WAVE[place:]]), "--h", 1)
            self.assertIn(f"data.csv:{place + 2}: this line has no sample", found["warnings"][0])
        self.assertNotIn("no sample", self.tool("series", self.file(f"{x}\n" for x in WAVE), "--h", 1).stderr)

    def test_rest_is_not_chaos(self):
        found = self.of_model("x' = 1 - x; x(0) = 0", "--t-end", 500)
        self.assertEqual([found["k01"], found["entropy"], found["exponent"]], [0, 0, None])
        self.assertIn("constant", found["warnings"][0])

    def swept(self, model, vary, *arguments):
        header, rows = self.csv("sweep", self.write("model.fde", model), "--vary", vary, "--memory", "full",
                                "--of", "x", "--measure", ",".join(MEASURES), *arguments)
        self.assertEqual(header[-len(MEASURES):], MEASURES)
        return [[float(cell) for cell in row[-len(MEASURES):]] for row in rows]

    def test_a_sweep_s_lanes_have_the_values_of_series(self):
        rows = self.swept(LOGISTIC, "r=3:4:9", "--transient", 100)
        for row, r in (rows[4], 3.5), (rows[7], 3.875), (rows[8], 4):
            found = self.of_model(LOGISTIC, "--set", f"r={r}", "--transient", 100)
            self.assertEqual(row, [found[name] for name in MEASURES])

    def test_a_sweep_samples_long_and_adaptive_runs(self):
        for step in ("--h", 0.002), ("--rtol", 1e-6, "--h-norm", 50):
            rows = self.swept("a = 1; x' = a*cos(t); x(0) = 3", "a=1,2", "--t-end", 400, *step)
            amplitude, c0, k01, mean, _ = rows[1]
            self.assert_close([amplitude, c0, k01 / 10, mean], [2, 0, 0, 3], 0.02)

    def test_a_sweep_measures_with_the_model_s_settings(self):
        resting = ("b = 10; x' = 10*(y - x); y' = x*(b - z) - y; z' = x*y - 8/3*z\n"
                   "x(0) = 1; y(0) = 1; z(0) = 1\n")
        rows = self.swept(resting + "@ rtol = 1e-4", "b=10,11", "--t-end", 200, "--transient", 100)
        self.assertEqual([row[MEASURES.index("k01")] for row in rows], [0, 0])
        seeded = self.swept(LOGISTIC + "\n@ seed = 7", "r=3.9,4")
        self.assertEqual(seeded, self.swept(LOGISTIC, "r=3.9,4", "--seed", 7))
        self.assertNotEqual(seeded, self.swept(LOGISTIC, "r=3.9,4"))

    def test_a_sweep_refuses_unknown_measures(self):
        sweep = "sweep", self.write("model.fde", LOGISTIC), "--vary", "r=3,4", "--of", "x", "--measure"
        self.refused(*sweep, "k01,k02", saying="'k02'")
        self.refused(*sweep, "c0,c0", saying="twice")

    def test_columns_and_times(self):
        rows = [f"{5 + k / 3:.2f};{x};word" for k, x in enumerate(WAVE)] + ["204.7;0;word"]
        path = self.file(rows, "Time (s);x;note", "data.txt")
        found = self.json("series", path, "--of", 2, "--transient", 10, "--h", 1)
        self.assertEqual((found["of"], found["count"]), ("x", 570))
        self.assert_close([found["t_first"], found["spacing"]], [15, 1 / 3], 1e-3)
        self.assertIn("h = 1 is not used", found["warnings"][0])
        self.assertEqual(self.json("series", self.file(WAVE, ""), "--h", 2, "--t-end", 398)["count"], 200)

    def test_refusals_name_the_cause(self):
        timed = [f"{k},{x}" for k, x in enumerate(WAVE)]
        for rows, header, arguments, cause in [
                (WAVE[:30], "x", ["--h", 1], "too short"), (timed, "t,x", ["--transient", 590], "too short"),
                ([2.5] * 200, "x", ["--h", 1], "constant"), (WAVE, "x", [], "need h"),
                (timed[:99] + timed[100:], "t,x", [], ":101: the times are unevenly spaced"),
                (timed[::-1], "t,x", [], "must rise"), (WAVE + ["n/a"], "x", ["--h", 1], "'n/a'"),
                (timed, "t,x", ["--of", "y"], "no column 'y'"), (timed, "n,x", [], "several columns"),
                (["1,5", "2,5"] * 99, "", ["--h", 1], "decimal comma"),
                ([1e308, -1e308] * 99, "x", ["--h", 1], "overflows"), (WAVE, "x", ["--set", "a=1"], "model"),
                (timed, "t,x", ["--output", "data.csv"], "the data")]:
            with self.subTest(cause):
                self.refused("series", self.file(rows, header), *arguments, saying=cause)
        model = self.write("model", LOGISTIC)
        self.refused("series", model, "--of", "w", saying="'w'")
        self.refused("series", model, "--t-end", 50, saying="too short")
        self.refused("series", model, "--transient", 3000, saying="leaves nothing")
        self.assertEqual(self.of_model(LOGISTIC, "--set", "r=5", status=3)["status"], "diverged")

    def test_the_report_and_the_figure(self):
        report = self.tool("series", self.write("model.fde", LOGISTIC), "--plot", "figure.gp").stdout
        self.assertRegex(report, r"(?s)k01 +entropy +c0 +exponent.*dimension 1")
        for label in "share of power", "0-1 test", "mean ln distance":
            self.assertIn(label, self.read("figure.gp"))


if __name__ == "__main__":
    unittest.main()
