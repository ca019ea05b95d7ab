"""The proof by parts. It shares no code with the planners or the rewrites, and takes what they say only as claims.

From the top down:

    whole.py          the whole circuit, as one more routine with a contract
    routines.py       each routine once: `leaves.py` follows gates, and `programs.py` follows calls
    sweep.py          a netlist against what a routine has computed, one operator at a time
    equality.py       whether two words are equal, in one of four ways:
        polynomials.py    sums, products and XORs, by substituting definitions
        inequalities.py   reductions and comparisons, by cases and linear arithmetic
        tables.py         functions of one address, on all its values
        windows.py        any other logic, by a SAT solver
    meaning.py        what each operator computes, in the few steps on words of `logic.py`
    terms.py          those steps as symbols
    textbook.py       those steps as gates
"""
