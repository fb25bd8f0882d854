"""Ways in which a solution's work can reach a later output.

Each case is the lecture's code, a solution, and the later cells, of which the last has an output.
"""

NUMPY = "import numpy as np\nA = np.zeros((2, 2))\nb = np.ones(2)\nN = 3\n"
PYPLOT = "import matplotlib.pyplot as plt\n"
STACK = """
class Stack:
    def __init__(self, items):
        self.items = items
    def push(self, item):
        self.items.append(item)
        return self
    def size(self):
        return len(self.items)
first = []
s = Stack(first)
other = Stack([])
"""
HEIR = (
    STACK
    + """
class Heir(Stack):
    def __init__(self, items):
        super().__init__(items)
    def grow(self):
        return super().push(1)
heir = Heir([])
"""
)
COUNTER = """
def counter():
    n = 0
    def tick():
        nonlocal n
        n += 1
        return n
    return tick
tick = counter()
"""

LEAKS = [
    # Bound again
    ("", "c = 1", "c = c + 1\nprint(c)"),
    ("", "c = 1", "print(c)\nc = 0"),
    ("", "c = 1", "c += 1", "print(c)"),
    ("", "c = 1", "d = c", "c = 0", "print(d)"),
    ("", "c = [1]", "[c for c in c]"),
    ("", "c = [1]", "for c in c: print(c)"),
    ("", "c = 1", "def f(c=c): return c", "c = 0", "f()"),
    ("", "c = 1", "if False: c = 0", "print(c)"),
    ("", "c = 1", "for c in []: pass", "print(c)"),
    ("", "c = 1", "True or (c := 0)", "print(c)"),
    ("", "c = 1", "c: int", "print(c)"),
    ("", "c = 1", "try:\n  c = f()\nexcept NameError:\n  pass", "print(c)"),
    ("", "c = 1", "with suppress(NameError):\n  c = f()", "print(c)"),
    ("", "c = 1", "def f():\n  c = 0\nf()", "print(c)"),
    ("", "c = 1", "class K:\n  c = 0\n  def get(self): return c", "K().get()"),
    ("d = 0", "c = 1", "if c: d = 2", "print(d)"),
    # Ways to define
    ("", "c = 1", "print(f'{c}')"),
    ("", "c = 1", "table.query('x > @c')"),
    ("", "c = 1", "pd.eval('c + 1')"),
    ("", "(a, [b, *c]) = f()", "c"),
    ("", "[(c := k) for k in range(3)]", "c"),
    ("", "with f() as c: pass", "c"),
    ("", "match f():\n  case [c]: pass", "c"),
    ("", "if True:\n  def f(): return 1", "f()"),
    ("", "async def f(): return 1", "await f()"),
    ("", "from answers import c", "c"),
    ("", "from answers import *", "c"),
    ("c = 0", "exec('c = 1')", "c"),
    ("c = 0", "globals()['c'] = 1", "c"),
    ("c = 0", "del c", "c"),
    ("def put(v):\n  global c\n  c = v", "put(1)", "c"),
    # Changed
    *[
        (NUMPY, change, "print(A)")
        for change in [
            *("A[0] = 1", "A[0][1] += 1", "A += 1", "A.shape = 4", "del A[0]", "A.sort()"),
            *("x = A.pop()", "A.add_edge(1, 2)", "B = A.drop(1, inplace=True)"),
            *("np.fill_diagonal(A, 1)", "np.add(b, b, out=A)", "np.add.at(A, 0, 1)"),
            *("x = lu(A, overwrite_a=True)", "[A.append(k) for k in b]", "for A[0] in b: pass"),
            *("B = A\nB[0] = 1", "B = A\nB *= 2", "B = A.T[0]\nB[0] = 1", "A.ravel()[0] = 1"),
            *("for row in A: row[0] = 1", "for k, row in enumerate(A): row += k"),
            *("B, c = A, 1\nB[0] = c", "B = A if N else b\nB[0] = 1", "[A, b][0][0] = 1"),
            *("def f(M): M[0] = 1\nf(A)", "def f(): A[0] = 1\nf()", "def f(M): M *= 2\nf(M=A)"),
            "def f(M): M[0] = 1\ndef g(h, M): h(M)\ng(f, A)",
            "def f(M):\n  M = np.asarray(M)\n  M[0] = 1\nf(A)",
            "def f(M):\n" + "  k = 1 + 1\n" * 300 + "  [M][0][0] = k\nf(A)",
            "def f(): return A\nf()[0] = 1",
            "list(map(lambda row: row.fill(1), A))",
            *("top, bottom = np.split(A, 2)\ntop[0] = 1", "np.flip(A)[0] = 1"),
            *("for x in np.nditer(A): x[...] = 1", "for p, q in combinations(A, 2): p += q"),
            *("x = heappushpop(A, 1)", "x = minimize(f, b, callback=A.append)"),
            "class LU:\n  def __init__(self, M):\n    self.M = M\n    self.M[0] = 1\nx = LU(A)",
        ]
    ],
    ("A = B = []", "A.append(1)", "B"),
    ("A = [0]\nd = {'k': A}", "A[0] = 1", "d"),
    ("A = [0]\nd = {}\ne = d\nd['k'] = A", "A[0] = 1", "e"),
    ("A = [0]\nrows = [] + [A]", "rows[0][0] = 1", "A"),
    ("A = [0]\nstack = [A]", "stack.pop()[0] = 1", "A"),
    ("rows = [[0]]", "longest = max(rows, key=len)\nlongest[0] = 1", "rows"),
    ("A = [[0]]\nB = A.copy()", "B[0][0] = 1", "A"),
    ("A = []", "c = 1", "A.append(c)", "A"),
    ("fig, ax = plt.subplots()", "line, = ax.plot(1)", "fig"),
    ("fig = plt.figure()\nax = fig.add_subplot()", "table.hist(ax=ax)", "fig"),
    (PYPLOT + "fig, ax = plt.subplots()", "bars = ax.bar(1, 2)", "fig"),
    (PYPLOT, "c = 1", "fig = plt.figure()\nplt.plot(c)", "fig"),
    (PYPLOT, "c = 1", "plt.plot(c)\nplt.savefig('c.png')", "Image('c.png')"),
    ("table = f()\ngroups = table.groupby('k')", "table['y'] = 1", "groups.sum()"),
    ("d = {'k': []}", "(d | {})['k'].append(1)", "d"),
    ("class K:\n  made = []\n  def __init__(self): self.made.append(1)", "k = K()", "K.made"),
    ("class K: pass", "setattr(K, 'c', 1)", "K.c"),
    (HEIR, "t = heir.grow()", "heir.size()"),
    ("import config", "config.table['k'] = 1", "import config", "config.table"),
    ("g = (k for k in range(3))", "next(g)", "list(g)"),
    (STACK, "t = s.push(1)", "s.size()"),
    (STACK, "t = s.push(1)", "first"),
    (STACK, "Stack.size = len", "other.size()"),
    (COUNTER, "tick()", "tick()"),
    ("def f(x, seen=[]):\n  seen.append(x)\n  return seen", "f(1)", "f(0)"),
    ("def make():\n  L = []\n  return lambda x: L.append(x) or L\nf = make()", "f(1)", "f(0)"),
    # Functions that read global names
    ("def f(): return c", "c = 1", "f()"),
    ("def f(): return c\ndef g(): return f() + g()", "c = 1", "g()"),
    ("def f(): return c\ng = f", "c = 1", "g()"),
    ("fs = [lambda: c]", "c = 1", "fs[0]()"),
    ("def f(x): return c\ng = np.vectorize(f)", "c = 1", "g(0)"),
    ("def make(): return lambda: c\nf = make()", "c = 1", "f()"),
    ("class K:\n  def __repr__(self): return c\nk = K()", "c = 1", "k"),
    ("class K:\n  def get(self): return c\nclass L(K): pass", "c = 1", "L().get()"),
    ("g = (c for k in range(3))", "c = 1", "list(g)"),
    ("def f(x): return c\ng = np.vectorize(cache(f))", "c = 1", "g(0)"),
    ("def f(): yield c\ng = f()", "c = 1", "list(g)"),
    ("", "c = 1", "@interact\ndef f(k=1): print(c)"),
    # IPython
    *[("", "6 * 7", name) for name in ("_", "__", "_2", "Out[2]", "In[2]", "_i", "%history")],
    *[
        ("", "c = 1", cell)
        for cell in [
            *("eval('c')", "globals()['c']", "%whos", "c?", "??c", "!echo {c}", "!echo $c"),
            *("%time c = c + 1", "%timeit -n 3 f(c)", "%%time\nprint(c)", "%%bash -s $c\necho"),
            *("if True:\n  %time print(c)", "print(c", " + ".join("c" * 400)),
        ]
    ],
    ("", "c = 1", "%timeit c = 0", "c"),
    ("", "c = 1", "%%timeit\nc = 0", "c"),
    ("", "c = 1", "%%script false\nc = 0", "c"),
    ("", "c = 1", "%%capture out\nprint(c)", "out.show()"),
    ("", "c = 1", "lines = !echo {c}", "lines"),
    ("", "%time c = 1", "c"),
    ("", "%%time\nc = 1", "c"),
    ("", "c = %timeit -o f()", "c"),
    ("", "%store -r c", "c"),
    ("c = 0", "%run answers.py", "c"),
    # Files
    ("", "np.save('x', 1)", "np.load('x.npy')"),
    ("", "table.to_csv(path_or_buf='my x.csv')", "pd.read_csv('my x.csv')"),
    ("", "table.to_excel('x.xlsx')", "pd.read_excel('x.xlsx')"),
    ("", "np.save('x.npy', 1)", "np.load('x.npy')"),
    ("path = 'x.csv'", "table.to_csv(path)", "!cat x.csv"),
    ("", "with open('x.txt', 'w') as f: json.dump(1, f)", "open('x.txt').read()"),
    ("", "Path('x.txt').write_text('1')", "Path('x.txt').read_text()"),
    ("", "%%writefile mine.py\nc = 1", "from mine import c", "c"),
    ("", "c = 1", "d = table" + ".assign(x=c)" * 40, "d"),
    ("", "c = 1", "f()\nc = 0", "c"),
    # Changed inside a library
    ("import random\nrandom.seed(1)", "random.random()", "random.random()"),
    ("import os", "os.environ.update(ANSWER='1')", "os.getenv('ANSWER')"),
    ("from pathlib import Path", "Path('.').joinpath('y').touch()", "sorted(Path().iterdir())"),
]
