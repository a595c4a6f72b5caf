"""Write the traced formula as CUDA C."""

from gpu_kernels.tracer import Trace

# Without fused multiply-adds, the device rounds each cell as the other back ends do.
COMPILER_OPTIONS = ("--fmad=false",)

_VERBS = {
    "add": "{} + {}",
    "subtract": "{} - {}",
    "multiply": "{} * {}",
    "minimum": "fmin({}, {})",
    "maximum": "fmax({}, {})",
}

# CuPy's own sum picks its order from the array's shape, so it would round differently in a wider launch.
ADD_ROWS = """\
extern "C" __global__ void add_rows(
    const double* __restrict__ values, double* __restrict__ total, long long rows, long long lanes)
{
    const long long lane = (long long)blockIdx.x * blockDim.x + threadIdx.x;
    if (lane >= lanes) return;
    double sum = 0.0;
    for (long long row = 0; row < rows; ++row) sum += values[row * lanes + lane];
    total[lane] = sum;
}
"""

_KERNELS = """\
// Generated from gpu_kernels/cell.py. Lanes are the inner axis of every array, so that a warp's accesses coalesce.

// One thread takes one lane through one tile. state: [point, field, lane]. rates: [field, class, lane].
extern "C" __global__ void step_tiles(
    const long long* __restrict__ tiles, const long long* __restrict__ stops, const double* __restrict__ terms,
    const double* __restrict__ calendar, const int* __restrict__ columns, const double* __restrict__ rates,
    double* __restrict__ state, double* __restrict__ partial,
    long long points, long long classes, long long lanes, long long scenarios)
{{
    const long long tile = blockIdx.x;
    const long long lane = (long long)blockIdx.y * blockDim.x + threadIdx.x;
    if (lane >= lanes) return;
    const long long place = tiles[3 * tile] * lanes + lane;
    const long long first_of_run = lane / scenarios * points;
{open_tile}
    #pragma unroll 1
    for (long long point = tiles[3 * tile + 1]; point < stops[tile]; ++point) {{
        double* cell = state + point * {state_fields} * lanes + lane;
        const int* column = columns + (first_of_run + point) * {schedule_fields};
{body}
    }}
{close_tile}
}}

// One thread adds up one lane of one class, tile after tile, with no atomics. partial: [tile, field, lane].
extern "C" __global__ void sum_tiles(
    const long long* __restrict__ first_tile, const double* __restrict__ partial, double* __restrict__ sums,
    long long classes, long long lanes)
{{
    const long long index = blockIdx.x;
    const long long lane = (long long)blockIdx.y * blockDim.x + threadIdx.x;
    if (lane >= lanes) return;
    for (long long tile = first_tile[index]; tile < first_tile[index + 1]; ++tile) {{
{add_tile}
    }}
}}
"""


def cuda_source(trace: Trace) -> str:
    state, terms, year = (list(enumerate(trace.inputs[group].values())) for group in ("state", "terms", "year"))
    partial = {field: f"partial[(tile * {len(trace.sums)} + {i}) * lanes + lane]" for i, field in enumerate(trace.sums)}
    open_tile = [
        *(f"const double {name} = {value!r};" for name, value in trace.constants.items()),
        *(f"const double {name} = rates[{i} * classes * lanes + place];" for i, name in trace.inputs["rates"].items()),
        *(f"double sum{field} = 0.0;" for field in trace.sums),
    ]
    body = [
        *(f"const double {name} = cell[{i} * lanes];" for i, name in state),
        *(f"const double {name} = terms[point * {len(terms)} + {i}];" for i, name in terms),
        *(f"const double {name} = calendar[column[{i}]];" for i, name in year),
        *(f"const double {op.name} = {_VERBS[op.verb].format(op.left, op.right)};" for op in trace.operations),
        *(f"cell[{i} * lanes] = {name};" for i, name in enumerate(trace.state)),
        *(f"sum{field} += {name};" for field, name in trace.sums.items()),
    ]
    return _KERNELS.format(
        state_fields=len(state),
        schedule_fields=len(year),
        open_tile="\n".join(f"    {line}" for line in open_tile),
        body="\n".join(f"        {line}" for line in body),
        close_tile="\n".join(f"    {place} = sum{field};" for field, place in partial.items()),
        add_tile="\n".join(
            f"        sums[({field} * classes + index) * lanes + lane] += {place};" for field, place in partial.items()
        ),
    )
