/* Each thread checks, loads, runs and commands controllers of its own, from the same source. */
#include <assert.h>
#include <pthread.h>
#include <riovm.h>
#include <string.h>

enum { THREADS = 4, ROUNDS = 20 };

static const char program[] = "#AUTO;DM t[8];n=0;sum=0;XQ #beat,1\n"
                              "#add;n=n+1;t[n%8]=@SIN[n];sum=sum+n\n"
                              "MG \"n\",n{F3.1};JP #add,n<last\n"
                              "HX 1;BP;BV;SB 99;EN\n"
                              "#beat;OB 1,1-@OUT[1];WT 1;JP #beat\n"
                              "#CMDERR;code=_TC;EN\n";

static void discard(void *user, const char *bytes, size_t length) {
  (void)user;
  (void)bytes;
  (void)length;
}

static void write_finding(void *user, const rio_diagnostic *finding) {
  rio_diagnostic_write(finding, true, discard, user);
}

static void use_a_controller(int last) {
  rio_source source = RIO_SOURCE_INIT("a.dmc", program, strlen(program));
  rio_vm *vm;
  rio_num sum, code;
  int failures = rio_new(NULL, &vm) != RIO_OK;
  failures += rio_check(vm, &source, write_finding, NULL, NULL) != RIO_REFUSED;
  failures += rio_pack(vm, &source, 4, discard, NULL) != RIO_OK;
  failures += rio_load(vm, &source) != RIO_OK;
  failures += rio_set_variable(vm, "last", RIO_NUM(last)) != RIO_OK;
  failures += rio_command(vm, "XQ;TH;QR;LV") != RIO_OK;
  failures += rio_run_for(vm, 60 * RIO_SECOND) != RIO_ENDED;
  failures += rio_evaluate(vm, "sum", &sum) != RIO_OK || sum != RIO_NUM(last * (last + 1) / 2);
  failures += rio_get_variable(vm, "code", &code) != RIO_OK || code != RIO_NUM(6);
  failures += rio_help_write(vm, "SB", discard, NULL) != RIO_OK;
  failures += rio_power_cycle(vm) != RIO_OK;
  rio_free(vm);
  assert(failures == 0);
}

static void *work(void *last) {
  for (int round = 0; round < ROUNDS; round++) use_a_controller(*(int *)last + round);
  return NULL;
}

int main(void) {
  pthread_t threads[THREADS];
  int lasts[THREADS];
  for (int i = 0; i < THREADS; i++) {
    lasts[i] = 100 * (i + 1);
    if (pthread_create(&threads[i], NULL, work, &lasts[i]) != 0) return 1;
  }
  for (int i = 0; i < THREADS; i++) pthread_join(threads[i], NULL);
  return 0;
}
