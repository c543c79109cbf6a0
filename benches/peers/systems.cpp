// Solves a Minibex file with Ibex: HC4, ACID and Newton, to 1e-8. It prints the roots, the cells and the seconds.

#include <chrono>
#include <cstdio>

#include "ibex.h"

int main(int, char** arguments) {
    ibex::System system(arguments[1]);
    auto start = std::chrono::steady_clock::now();
    ibex::CtcHC4 hc4(system.ctrs, 0.01), inner(system.ctrs, 0.1, true);
    ibex::CtcAcid acid(system, inner);
    ibex::CtcNewton newton(system.f_ctrs, 5e8, 1e-8, 1e-4);
    ibex::CtcCompo contractor(hc4, acid, newton);
    ibex::SmearSumRelative bisector(system, 1e-8);
    ibex::CellStack cells;
    ibex::Vector finest(system.nb_var, 1e-8), coarsest(system.nb_var, POS_INFINITY);
    ibex::Solver solver(system, contractor, bisector, cells, finest, coarsest);
    solver.solve(system.box);
    std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
    std::printf("%zu %.0f %f\n", solver.get_data().nb_solution(), double(solver.get_nb_cells()), time.count());
}
