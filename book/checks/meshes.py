"""What the text of 02_meshes.ipynb says, checked on the variables that it leaves."""

OTHER_SETTINGS = {"N": 30, "k": 1, "seed": 1}
EDITS = [{"shape": "triangles"}, {"shape": "L-shape"}]

assert len(small.cells[2]) == 5, "it has five vertices and five edges"

# Voronoi cells and Lloyd's iteration
areas = {steps: shapely.area(voronoi_cells(history[steps])) for steps in (0, 3, 10, 30)}
spread = {steps: values.max() / values.min() for steps, values in areas.items()}
assert spread[0] > 10, "Some cells are much larger than others"
assert spread[3] < spread[0] / 3, "remove the very small and the very large cells"
fall = -np.diff([areas[steps].std() for steps in (0, 3, 30)]) / [3, 27]
assert 0 < fall[1] < fall[0] / 5, "Later steps change the sizes slowly"
assert np.allclose(np.sort(areas[10]), np.sort(mesh.areas)), "has the same loop as ours"

# Fig. 4 and equation (1)
assert chosen.h == mesh.h, "this book uses ten Lloyd steps"
assert spread[10] < 3, "The cells have similar sizes, but the edges do not"
assert edge_ratios(mesh).min() < 0.05, "there is a very short edge"
assert len(mesh.vertices) == 2 * N + 2, "We can predict the number $V$ of vertices"
assert len(mesh.edges) == 3 * N + 1, "and the number $E$ of edges"

# The balls
assert ball_ratios(small)[0] == 0, "Its ball ratio is zero"
ell = vemlib.Mesh([(0, 0), (3, 0), (3, 1), (1, 1), (1, 3), (0, 3)], [range(6)])
assert np.allclose(star_balls(ell)[1], 0.5), "finds the largest such ball in each cell"
worst = edge_ratios(chosen).argmin()
assert radii[worst] > 0.2 * chosen.diameters[worst], "A cell can have a large ball"

# Fig. E
for least in (least_ball, least_edge):
    assert np.ptp(least["chevrons"]) < 1e-6 < min(least["chevrons"]), (
        "so they satisfy both conditions"
    )
assert min(least_ball["voronoi"]) > 0.2, "Our Voronoi meshes have large balls"
assert least_edge["voronoi"][-1] < least_edge["voronoi"][0] / 10, (
    "the smallest edge ratio tends to fall"
)

# Short edges on purpose
split = split_grid(2, 1e-4)
assert edge_ratios(split).max() < 1e-4, "A small $\\varepsilon$ makes short edges"
assert np.allclose(ball_ratios(split), 8**-0.5), "but does not change the balls"
errors, rates = np.array([row[2:] for row in rows], dtype=float).T
assert np.allclose(rates, 2 * k, rtol=0.05), "The rate stays near $2k$"

# Exercises
counted = len(triangle.vertices), len(triangle.edges)
assert counted == (2 * N + 1, 3 * N), "With Euler's formula, this gives"
assert np.allclose(by_hand, computed), "The largest ball has radius $t/2$"

quote(
    ball_relaxed=f"{np.floor(100 * min(least_ball['voronoi'])) / 100:.2f}",
    edge_fine=f"{least_edge['voronoi'][-1]:.5f}",
    growth=f"{errors[-1] / errors[0]:.0f}",
)
