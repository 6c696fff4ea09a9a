// A C++ host: it owns its controller through a unique_ptr, and takes findings in a lambda.
#include <riovm.h>

#include <iostream>
#include <memory>
#include <stdexcept>
#include <string>

using Controller = std::unique_ptr<rio_vm, decltype(&rio_free)>;

static void require(rio_status status, rio_status wanted = RIO_OK) {
  if (status != wanted) throw std::runtime_error(rio_status_text(status));
}

static Controller make_controller(const char *model) {
  rio_config config = RIO_CONFIG_INIT;
  config.model = model;
  config.memory_limit = 1 << 20;
  rio_vm *vm = nullptr;
  require(rio_new(&config, &vm));
  return {vm, rio_free};
}

static rio_source source_of(const std::string &text) {
  return RIO_SOURCE_INIT("squares.dmc", text.data(), text.size());
}

int main() {
  const std::string squares = "n=0;sum=0\n"
                              "#L;n=n+1;sum=n*n+sum;JP #L,n<last\n";
  const std::string mistaken = "last=3;" + squares + "SB 99\n";
  Controller vm = make_controller("RIO-47200");

  // No exception may leave a callback, since it would pass through C.
  auto print = [](void *, const rio_diagnostic *finding) noexcept {
    std::cout << "line " << finding->place.line << ": " << finding->message << '\n';
  };
  rio_source source = source_of(mistaken);
  require(rio_check(vm.get(), &source, print, nullptr, nullptr), RIO_REFUSED);

  source = source_of(squares);
  require(rio_load(vm.get(), &source));
  require(rio_set_variable(vm.get(), "last", RIO_NUM(10)));
  require(rio_start(vm.get(), nullptr, 0));
  require(rio_run_for(vm.get(), RIO_SECOND), RIO_ENDED);

  rio_num sum;
  require(rio_get_variable(vm.get(), "sum", &sum));
  std::cout << "sum of squares: " << rio_num_to_double(sum) << '\n';
}
