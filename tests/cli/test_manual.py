"""The help, the man page and the manual: the examples run and give what is quoted; no option is missing."""
import re
import shlex
import shutil
import unittest

from support import SOURCE_DIR, ToolTest


def page(name):
    return (SOURCE_DIR / name).read_text(encoding="utf-8")


PAGE = page("docs/cli.md")
MAN_PAGE = page("docs/fraclyap.1").replace("\\-", "-")


def commands_in(text):
    """The arguments of each command in a shell block, with figures as scripts, which need no gnuplot."""
    blocks = "".join(blocks_in(text, "sh")).replace(".png", ".gp").replace("\\\n", "")
    lines = re.findall(r"(?m)^(?:build/)?fraclyap (.*)", blocks)
    commands = [shlex.split(line, comments=True) for line in lines]
    return [words if words[0] == "equilibria" else [*words, "--threads", 1] for words in commands]


def blocks_in(text, language):
    return re.findall(rf"(?s)```{language}\n(.*?)```", text)


def shape_of(text):
    """The words of some output, with each number as #."""
    return " ".join(re.sub(r"[-+]?\d+(\.\d+)?", "#", text).split())


def numbers_in(text):
    return [float(number) for number in re.findall(r"[-+]?\d+\.\d+", text)]


def options_in(text):
    return set(re.findall(r"--[a-z][a-z-]*", text)) - {"--version"}


class Manual(ToolTest):
    def helps(self):
        return [self.tool(command, "--help").stdout for command in ("solve", "lyapunov")]

    def test_the_examples_run(self):
        shutil.copy(SOURCE_DIR / "examples" / "models" / "lorenz.fde", self.folder)
        for text in (PAGE, MAN_PAGE, *self.helps()):
            examples = re.findall(r"(?m)^ *fraclyap ((?:solve|lyapunov) .*)", text)
            self.assertTrue(examples)
            for example in examples:
                with self.subTest(example):
                    self.tool(*shlex.split(example.replace(".png", ".gp")), "--threads", 1)

    def assert_quotes(self, quoted, printed, tolerance):
        """Finds the quoted lines in the output. A chaotic orbit has other digits on another CPU."""
        lines, count = printed.splitlines(), quoted.count("\n")
        pieces = ("\n".join(lines[first:first + count]) for first in range(len(lines)))
        found = [piece for piece in pieces if shape_of(piece) == shape_of(quoted)]
        self.assertTrue(found, f"{quoted} is not in {printed}")
        self.assert_close(numbers_in(found[0]), numbers_in(quoted), tolerance)

    def test_the_readme_quotes_what_its_commands_give(self):
        readme = page("README.md")
        self.write("lorenz.fde", blocks_in(readme, "fde")[0])
        spectrum, check, both, _ = (self.tool(*words) for words in commands_in(readme))
        self.assert_quotes(blocks_in(readme, "text")[0], spectrum.stdout, 0.15)
        self.assertIn("kept: chaotic", check.stdout)
        self.assertRegex(both.stdout, r"(?s)restart.*std\. error.*full.*std\. error")
        self.assertEqual(self.read("orbit.csv").splitlines()[:2], ["t,x,y,z", "0,1,1,1"])

    def test_the_tutorial_quotes_what_its_commands_give(self):
        text = page("docs/tutorial.md")
        model, = blocks_in(text, "fde")
        self.assertIn(model, page("examples/models/financial.fde"))
        self.write("financial.fde", model)
        *commands, diagram = commands_in(text)
        _, spectrum, both, check, equilibria, sweep = (self.tool(*words).stdout for words in commands)
        *quotes, regimes = blocks_in(text, "text")
        self.assertEqual(len(quotes), 5)
        if "lapack: yes" not in self.tool("--version").stdout:  # then there are no critical orders
            quotes[3] = quotes[3].split("\n\n")[1]
        for quoted, printed in zip(quotes, (spectrum, both, both, check, equilibria)):
            self.assert_quotes(quoted, printed, 0.06)
        # As the page says, weak chaos is undecided on some orbits.
        self.assert_quotes(regimes, sweep.replace("undecided", "chaotic"), 0.06)
        self.tool(*diagram, "--t-end", 60, "--transient", 10)
        for figure in ("tutorial-orbit.gp", "tutorial-orders.gp"):
            self.assertIn("plot", self.read(figure))

    def test_the_page_on_exponents_quotes_what_its_commands_give(self):
        (self.folder / "examples").symlink_to(SOURCE_DIR / "examples")
        text = page("docs/exponents.md")
        settling, chaotic = commands_in(text)
        rows = re.findall(r"(?m)^\| ([\d.]+) \| (.*) \| (.*) \|$", text)
        self.assertEqual(len(rows), 3)
        for h_norm, restart, _ in rows:
            results = self.json(*settling, "--h-norm", h_norm)["results"]
            quoted = numbers_in(restart)
            # A chaotic orbit has other digits on another CPU.
            self.assert_close(results[0]["exponents"], quoted, 0.15 if quoted[0] > 0 else 0.005)
            self.assert_close(results[1]["exponents"], numbers_in(rows[0][2]), 5e-5)
        for result in self.json(*chaotic, "--t-end", 1e4)["results"]:
            row = re.search(rf"(?m)^\| `{result['memory']}` \|(.*)", text)[1]
            self.assert_close(result["exponents"], numbers_in(row), 0.04)

    def test_the_examples_of_the_adaptive_method_run(self):
        shutil.copy(SOURCE_DIR / "examples" / "models" / "lorenz.fde", self.folder)
        answers = [self.json(*words) for words in commands_in(page("docs/adaptive.md"))]
        self.assertEqual([answer["settings"]["method"] for answer in answers], ["adaptive"] * 3)
        self.assert_close(answers[1]["rows"][1000], answers[0]["rows"][0], 1e-6)

    def test_the_examples_of_uncertainty_run(self):
        shutil.copy(SOURCE_DIR / "examples" / "models" / "lorenz.fde", self.folder)
        with_lapack = "lapack: yes" in self.tool("--version").stdout
        for words in commands_in(page("docs/uncertainty.md")):
            self.tool(*words, status=0 if with_lapack or "--singular-values" not in words else 2)

    def test_the_model_in_the_help_is_valid(self):
        model = self.tool("--help").stdout.split("lorenz.fde:\n")[1].split("\n\n")[0]
        self.assertEqual(self.csv("solve", self.write("shown.fde", model), "--t-end", 1)[0], list("txyz"))

    def test_the_pages_have_the_options_of_the_help(self):
        self.assertEqual(options_in(PAGE), options_in("".join(self.helps())))
        commands = re.findall(r"(?m)^  ([a-z]+)  ", self.tool("--help").stdout)
        helps = "".join(self.tool(command, "--help").stdout for command in commands)
        self.assertEqual(options_in(MAN_PAGE), options_in(helps))

    def test_the_help_fits_a_terminal_and_reports_a_full_disk(self):
        self.assertLessEqual(max(len(line) for text in self.helps() for line in text.splitlines()), 80)
        with open("/dev/full", "w") as full:
            self.assertIn("No space left", self.tool("--help", stdout=full, status=1).stderr)


if __name__ == "__main__":
    unittest.main()
