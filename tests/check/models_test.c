/* The names that a model goes by. */
#include "tests/check/findings.h"

Test(models, go_by_the_vendors_family_names) {
  static const char *const names[][2] = {
      {"DMC-4103", "DMC-41x3"},   {"DMC4000", "DMC-40x0"},    {"dmc2103", "DMC-21x3"},
      {"DMC-4200", "DMC-42x0"},   {"DMC-2x00", "DMC-22x0"},   {"DMC-2000", "DMC-22x0"},
      {"DMC1806", "DMC-18x6"},    {"DMC1802", "DMC-18x2"},    {"DMC-30000", "DMC-30010"},
      {"DMC-3x01x", "DMC-30010"}, {"DMC-500x0", "DMC-50000"}, {"DMC-52xx0", "DMC-52000"},
      {"DMC-21x2", "DMC-21x3"},   {"DMC-4143", "DMC-4143"},   {"RIO-47xxx", "RIO-47142"},
      {"RIO47000", "RIO-47142"},  {"RIO-471xx", "RIO-47100"}, {"RIO-472xx", "RIO-47200"}};
  rio_model model;
  for (size_t i = 0; i < RIO_COUNT(names); i++) {
    cr_assert(rioC_model_find(names[i][0], &model), "%s", names[i][0]);
    cr_expect_str_eq(model.name, names[i][1], "%s is %s", names[i][0], model.name);
  }
  cr_expect(rioC_model_find("DMC-4103", &model) && model.axes == 8);
  cr_expect_not(rioC_model_find("DMC-4193", &model));
  cr_expect_not(rioC_model_find("RIO-47101", &model));
}
