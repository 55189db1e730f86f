"""Wide forms, cut into square tiles so that Arb's matrix products do the work (SPEC 5.2)."""

from collections.abc import Callable, Sequence

from flint import acb, acb_mat, arb

from checker.band.skyline import Row, gram, is_wide

TILE = 32
Factors = tuple[list[Row], list[arb], list[arb]]  # conj(L) below its diagonal, D, and the error's row sums


def full(rows: Sequence[Row], width: int) -> acb_mat:
    """The first `width` columns."""
    return acb_mat([row.padded(0, width)[:width] for row in rows])


def lower_triangle(matrix: acb_mat) -> list[Row]:
    rows = []
    for i, values in enumerate(matrix.tolist()):
        start = next((k for k in range(i) if not values[k].is_zero()), i)
        rows.append(Row(start, values[start : i + 1]))
    return rows


def tile_row(rows: Sequence[Row], first: int) -> dict[int, acb_mat]:
    """The tiles that the rows from `first` meet, by their first column. Entries that are not held are 0."""
    own = rows[first : first + TILE]
    start, end = min(row.start for row in own) // TILE * TILE, max(row.end for row in own)
    padded = [row.padded(start, end + TILE) for row in own]
    return {
        column: acb_mat([values[column - start : column - start + TILE] for values in padded])
        for column in range(start, end, TILE)
    }


def fastest_gram(rows: Sequence[Row]) -> list[Row]:
    return tiled_gram(rows) if is_wide(rows) else gram(rows)


def tiled_gram(rows: Sequence[Row]) -> list[Row]:
    """The lower triangle of M·M*."""
    width = max(row.end for row in rows)
    if 3 * sum(len(row.values) for row in rows) > len(rows) * width:  # so full that one product is faster
        matrix = full(rows, width)
        return lower_triangle(matrix * matrix.transpose().conjugate())
    result: list[Row] = []
    columns: dict[int, dict[int, acb_mat]] = {}  # the adjoints of the tiles so far, by column and row
    for i in range(0, len(rows), TILE):
        height = min(TILE, len(rows) - i)
        sums = {i: acb_mat(height, height)}
        for column, tile in tile_row(rows, i).items():
            if not all(map(acb.is_zero, tile.entries())):
                columns.setdefault(column, {})[i] = tile.transpose().conjugate()
                for j, other in columns[column].items():
                    sums[j] = sums[j] + tile * other if j in sums else tile * other
        first = min(sums)
        parts = [sums.get(j, acb_mat(height, TILE)).tolist() for j in range(first, i + 1, TILE)]
        for k in range(height):
            result.append(Row(first, [entry for part in parts for entry in part[k]][: i + k + 1 - first]))
    return result


def eliminate_tiles(
    lower: Sequence[Row], margin: arb, eliminate: Callable[[Sequence[Row], arb], Factors]
) -> tuple[list[arb], list[arb]]:
    """The pivots D and the error's row sums, as from `eliminate`, which is left the tiles on the diagonal."""
    pivots: list[arb] = []
    errors = [arb(0)] * len(lower)
    upper: dict[int, dict[int, acb_mat]] = {}  # the tiles of D·L*, by column and row
    diagonals: dict[int, acb_mat] = {}  # those of D
    inverses: dict[int, acb_mat] = {}  # near those of the tiles on the diagonal of D·L*; any would be sound
    for i in range(0, len(lower), TILE):
        own: dict[int, acb_mat] = {}  # the tiles of L in these rows
        upper[i] = {}
        for j, wanted in tile_row(lower, i).items():
            if j == i:
                wanted = acb_mat([row[: wanted.nrows()] for row in wanted.tolist()])
            for k in own.keys() & upper[j].keys():
                wanted -= own[k] * upper[j][k]
            if j < i:
                own[j] = (wanted * inverses[j]).mid()
                upper[i][j] = diagonals[j] * own[j].transpose().conjugate()
                sizes = [list(map(acb.abs_upper, row)) for row in (wanted - own[j] * upper[j][j]).tolist()]
                for position, row in enumerate(sizes, i):
                    errors[position] += sum(row, arb(0))
                for position, column in enumerate(zip(*sizes, strict=True), j):  # the error is Hermitian
                    errors[position] += sum(column, arb(0))
        factor, new, sums = eliminate(lower_triangle(wanted), margin)  # the last tile is on the diagonal
        pivots += new
        diagonals[i], triangle = acb_mat(len(new), len(new)), acb_mat(len(new), len(new)) + 1
        for k, (start, values) in enumerate(factor):
            errors[i + k] += sums[k]
            diagonals[i][k, k] = new[k]
            for position, value in enumerate(values, start):
                triangle[position, k] = value
        upper[i][i] = diagonals[i] * triangle
        try:
            inverses[i] = upper[i][i].inv().mid()
        except ZeroDivisionError:
            return pivots, [arb.nan()]
    return pivots, errors
