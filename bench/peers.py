"""Runs one peer solver on an MPS file, and prints each better solution as a line: found SECONDS OBJECTIVE.
CP-SAT prints its own log instead, which has the same facts.

Usage: peers.py SOLVER FILE SECONDS SEED. Reading the file is not counted in the time.
"""

import os
import resource
import sys
import threading
import time

THREADS = 2
# How long a solver may overrun its limit before the run is ended.
GRACE_SECONDS = 5


def finish():
    print("peak", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, flush=True)
    os._exit(0)


def start_clock(seconds):
    began = time.monotonic()
    timer = threading.Timer(seconds + GRACE_SECONDS, finish)
    # So that a failure ends the process as a failure.
    timer.daemon = True
    timer.start()
    return lambda objective: print("found", time.monotonic() - began, objective, flush=True)


def highs(path, seconds, seed):
    import highspy

    solver = highspy.Highs()
    for name, value in {"output_flag": False, "threads": THREADS, "time_limit": seconds, "random_seed": seed}.items():
        solver.setOptionValue(name, value)
    solver.readModel(path)
    found = start_clock(seconds)
    solver.cbMipImprovingSolution.subscribe(lambda event: found(event.data_out.objective_function_value))
    solver.run()


def scip(path, seconds, seed):
    import pyscipopt

    class Listener(pyscipopt.Eventhdlr):
        def eventinit(self):
            self.model.catchEvent(pyscipopt.SCIP_EVENTTYPE.BESTSOLFOUND, self)

        def eventexec(self, event):
            found(self.model.getSolObjVal(self.model.getBestSol()))

    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(path)
    model.setParams({"limits/time": seconds, "lp/threads": THREADS, "randomization/randomseedshift": seed})
    model.includeEventhdlr(Listener(), "listener", "reports better solutions")
    found = start_clock(seconds)
    model.optimize()
    # Solutions from before the listener was set up raise no event.
    for solution in model.getSols():
        print("found", model.getSolTime(solution), model.getSolObjVal(solution), flush=True)


def cp_sat(path, seconds, seed):
    from ortools.linear_solver.python import model_builder

    model = model_builder.Model()
    model.import_from_mps_file(path)
    solver = model_builder.Solver("sat")
    solver.set_time_limit_in_seconds(seconds)
    solver.set_solver_specific_parameters(f"num_workers:{THREADS} random_seed:{seed}")
    solver.enable_output(True)
    start_clock(seconds)
    if solver.solve(model).name not in ("OPTIMAL", "FEASIBLE", "NOT_SOLVED"):
        sys.exit(solver.status_string)


name, path, seconds, seed = sys.argv[1:]
{"HiGHS": highs, "SCIP": scip, "CP-SAT": cp_sat}[name](path, float(seconds), int(seed))
finish()
