/* The input is read as a scenario, whose first case is then played, and as a CSV log. */
#include "scenario/trial.h"
#include "tests/fuzz/target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  text_buffer problem = {0};
  scenario_script *script = script_parse("a.scenario", (const char *)data, size, &problem);
  assert((script == NULL) == (problem.length > 0));
  if (script) {
    script_review(script, script->cases.items,
                  &(script_options){.report = script_write_finding, .user = &problem});
    text_clear(&problem);
    bool passed =
        trial_run(script, script->cases.items, &(trial_options){.most_work = 2000}, &problem);
    assert(passed || problem.length > 0);
    script_free(script);
  }
  csv_log log = {0};
  csv_log_parse(&log, &(rio_source)RIO_SOURCE_INIT("a.csv", data, size), NULL, &problem);
  csv_log_free(&log);
  text_free(&problem);
  return 0;
}
