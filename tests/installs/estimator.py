"""What a user of the installed wheel does first, with the files of write_cohort.py."""

import spinnerfit

matrices, table, regions = spinnerfit.read_cohort("cohort.mat", "subjects.csv")
model = spinnerfit.SpinnerRegressor().fit(matrices, table["outcome"])
assert sorted(model.clusters_[0].regions) == [0, 1, 2, 3], model.clusters_
print(model.report(regions).save("third"))
