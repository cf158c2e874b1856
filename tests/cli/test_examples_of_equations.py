"""The examples of delays, damping, maps, networks and tables do what their comments say.

Truth is theory, published numbers or plain sums. That Mackey-Glass and Duffing are chaotic at fractional
orders is model-labelled; two close orbits, which need no tangents, must then part.
"""
import cmath
import math
import operator

from support import SOURCE_DIR, ToolTest, main

MODELS = SOURCE_DIR / "examples" / "models"


def plain_sums(field, start, weights):
    """The states x_n = x_0 + the sum over j < n of weights[n - 1 - j] field(j, x_j)."""
    states, slopes = [start], [[] for _ in start]
    for n in range(len(weights)):
        for row, slope in zip(slopes, field(n, *states[-1])):
            row.insert(0, slope)
        states.append([first + sum(map(operator.mul, weights, row)) for first, row in zip(start, slopes)])
    return states


def map_weights(q, count):
    return [math.exp(math.lgamma(m + q) - math.lgamma(q) - math.lgamma(m + 1)) for m in range(count)]


def root(function, s):
    for _ in range(50):
        s -= 1e-6 * function(s) / (function(s + 1e-6) - function(s))
    return s


class Examples(ToolTest):
    def result(self, command, name, options="", **values):
        settings = [f"--set={key}={value}" for key, value in values.items()]
        return self.json(command, MODELS / f"{name}.fde", "--threads", 1, *options.split(), *settings)

    def exponents(self, name, options="", **values):
        [found] = self.result("lyapunov", name, "--memory full --every 0 " + options, **values)["results"]
        return found["exponents"]

    def column(self, name, state, options="", **values):
        rows = self.result("solve", name, f"--columns {state} {options}", **values)["rows"]
        return [row[0] for row in rows]

    def late_range(self, name, state, options="", **values):
        late = self.column(name, state, "--every 10 " + options, **values)
        return max(late[-len(late) // 5:]) - min(late[-len(late) // 5:])

    def parting(self, name, start, options, **values):
        """The greatest distance between two orbits that start 1e-8 apart."""
        pair = (self.column(name, "x", options, **values, **{"x(0)": x}) for x in (start, start + 1e-8))
        return max(map(abs, map(operator.sub, *pair)))

    def test_mackey_glass(self):
        self.assertGreater(self.exponents("mackey-glass")[0], 0.003)
        self.assertGreater(self.parting("mackey-glass", 1.2, "--every 100"), 0.3)
        self.assertLess(self.parting("mackey-glass", 1.2, "--every 100", tau=17), 1e-4)
        self.assertGreater(self.late_range("mackey-glass", "x", "--t-end 2000", tau=17), 0.3)
        # Farmer (1982) has 0.0052 and 0.
        classic = self.exponents("mackey-glass", "--exponents 2 --h 0.25 --t-end 1e5", q=1, tau=17)
        self.assert_close(classic, [0.0052, 0], 7e-4)

    def test_the_neurons_oscillate_past_the_critical_lag(self):
        w = root(lambda w: abs((1j * w)**0.9 + 1) - math.sqrt(3), 1.0)
        critical = (math.pi / 2 - cmath.phase((1j * w)**0.9 + 1)) / w
        self.assertAlmostEqual(critical, 0.588, delta=5e-4)
        self.assertLess(self.late_range("neuron-pair", "x", tau=0.9 * critical), 1e-3)
        self.assertGreater(self.late_range("neuron-pair", "x", tau=1.1 * critical), 0.3)
        self.assertGreater(self.late_range("neuron-pair", "x"), 1)

    def test_duffing(self):
        self.assertGreater(self.exponents("duffing-damped", "--t-end 1000")[0], 0.05)
        self.assertGreater(self.parting("duffing-damped", 1, "--t-end 300 --every 100"), 1)
        # Ordinary damping shrinks areas at its own rate.
        self.assertAlmostEqual(sum(self.exponents("duffing-damped", "--t-end 100", p=1)), -0.25, delta=1e-3)
        # A well is a spring of stiffness 2.
        swing = 2 * 0.02 / abs(2 - 1 + 0.25 * 1j**0.8)
        self.assertAlmostEqual(self.late_range("duffing-damped", "x", "--t-end 200", force=0.02) / swing, 1,
                               delta=0.01)

    def assert_chaotic_map(self, name, field, start, q):
        """`field` has a tangent after the states. Orbits part by rounding, so only early iterates agree."""
        states = plain_sums(field, start, map_weights(q, 1000))
        self.assert_close(self.column(name, "x", "--t-end 30"), [state[0] for state in states[:31]], 1e-8)
        exponent = math.log(math.hypot(*states[-1][len(start) // 2:])) / 1000
        self.assertGreater(exponent, 0.2)
        self.assertAlmostEqual(self.exponents(name)[0], exponent, delta=0.06)

    def test_the_logistic_map(self):
        self.assert_chaotic_map("logistic-map", lambda n, x, u: (2.5 * x * (1 - x), 2.5 * (1 - 2 * x) * u),
                                [0.3, 1], 0.8)
        self.assert_close(self.column("logistic-map", "x", mu=0.99 * 2**0.8)[-2:], [1, 1], 1e-3)
        before, last = self.column("logistic-map", "x", mu=1.01 * 2**0.8)[-2:]
        self.assertGreater(abs(last - before), 0.1)

    def test_the_henon_map(self):
        def field(n, x, y, u, v):
            return 1 - 1.1 * x**2 + y - x, 0.3 * x - y, -2.2 * x * u + v - u, 0.3 * u - v

        self.assert_chaotic_map("henon-map", field, [0, 0, 1, 0], 0.9)
        self.assert_close(self.exponents("henon-map", "--t-end 1e5", q=1, a=1.4), [0.419, -1.623], 0.008)

    def test_the_ring_rests_where_matignon_says(self):
        self.assertGreater(self.late_range("hopfield-ring", "x[5]"), 1)
        self.assertLess(self.late_range("hopfield-ring", "x[3]", N=3), 1e-3)
        for n in 3, 5:
            critical = math.sin(0.45 * math.pi) / math.sin(0.45 * math.pi - math.pi / n)
            self.assertLess(self.late_range("hopfield-ring", "x[1]", N=n, w=0.95 * critical), 1e-3)
            self.assertGreater(self.late_range("hopfield-ring", "x[1]", N=n, w=1.05 * critical), 0.2)

    def test_the_epidemic_has_two_waves(self):
        lines = (MODELS / "epidemic-contacts.csv").read_text("utf-8").splitlines()[2:]
        table = [[float(word) for word in line.split(",")] for line in lines]

        def by_rectangles(per_day):
            def field(n, s, i):
                t = n / per_day
                contact = next(u + (v - u) * (t - a) / (b - a)
                               for (a, u), (b, v) in zip(table, table[1:]) if t <= b)
                return -contact * s * i, contact * s * i - 0.1 * i

            weights = [((m + 1)**0.95 - m**0.95) / per_day**0.95 / math.gamma(1.95)
                       for m in range(300 * per_day)]
            return [i for s, i in plain_sums(field, [0.999, 0.001], weights)[::per_day]]

        infected = self.column("epidemic", "I", "--every 10")
        extrapolated = [2 * fine - coarse for fine, coarse in zip(by_rectangles(8), by_rectangles(4))]
        self.assert_close(infected, extrapolated, 1e-3)
        peaks = [day for day in range(1, 300) if infected[day - 1] < infected[day] > infected[day + 1]]
        self.assertEqual([(20 < day < 27, day > 100) for day in peaks], [(True, False), (False, True)])


if __name__ == "__main__":
    main()
