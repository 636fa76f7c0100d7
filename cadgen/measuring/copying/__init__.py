"""Finds the program that a measured cam was made to, and writes it into a design file.

`copy` is the entry point, and `choose_program` decides what kind of program the cam has. The work then has
four stages:

1. `observations` predicts the measurements from a model of the program (`step_model` or `segment_model`)
   and a set-up.
2. `step_search` and `segment_search` propose models, and compare them with the quick `rough_fit`.
3. `final_fit` fits the best ones again, together with the wear and the set-up errors that
   `cause_selection` finds. `goodness_of_fit` accepts or rejects the result.
4. `copy_as_steps` and `copy_as_segments` turn the fit into keys with uncertainties, and `setup_report` and
   `wear_report` turn it into findings.

`copy_as_table` and `copy_from_dwells` need no fit. Throughout, `sigma` is a standard deviation, and an
`uncertainty` is a ± that the true value lies within.
"""
