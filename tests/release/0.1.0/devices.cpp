// A C++ host of libriovm_io_backends 0.1.0. Its device is a controller that it serves on loopback.
#include "../expect.h"

#include <riovm_io.h>

#include <arpa/inet.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <atomic>
#include <functional>
#include <map>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

namespace {

class served_controller {
public:
  served_controller() : listener(socket(AF_INET, SOCK_STREAM, 0)) {
    sockaddr_in address{};
    socklen_t size = sizeof address;
    address.sin_family = AF_INET;
    address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    EXPECT(bind(listener, reinterpret_cast<sockaddr *>(&address), size) == 0);
    EXPECT(listen(listener, 4) == 0);
    EXPECT(getsockname(listener, reinterpret_cast<sockaddr *>(&address), &size) == 0);
    url = "galil://127.0.0.1:" + std::to_string(ntohs(address.sin_port)) + "?timeout=5000";

    static const rio_network network = {sizeof network, send_to, nullptr, nullptr, nullptr};
    rio_config config = RIO_CONFIG_INIT;
    config.network = &network;
    config.network_self = this;
    EXPECT(rio_new(&config, &vm) == RIO_OK);
    thread = std::thread([this] {
      while (!stopping) serve();
    });
  }

  ~served_controller() {
    stopping = true;
    thread.join();
    for (auto client : clients) close(client.second);
    close(listener);
    rio_free(vm);
  }

  rio_num get(rio_io kind, int index) {
    std::lock_guard<std::mutex> guard(lock);
    rio_num value;
    EXPECT(rio_get_io(vm, kind, index, &value) == RIO_OK);
    return value;
  }

  void set(rio_io kind, int index, rio_num value) {
    std::lock_guard<std::mutex> guard(lock);
    EXPECT(rio_set_io(vm, kind, index, value) == RIO_OK);
  }

  std::string url;

private:
  static void send_to(void *self, int handle, const void *bytes, size_t length) {
    auto &clients = static_cast<served_controller *>(self)->clients;
    if (clients.count(handle)) send(clients[handle], bytes, length, MSG_NOSIGNAL);
  }

  void accept_client() {
    const rio_peer peer = {sizeof peer, RIO_TCP, INADDR_LOOPBACK, 40000, 23, false};
    int handle;
    EXPECT(rio_port_accept(vm, &peer, &handle) == RIO_OK);
    clients[handle] = accept(listener, nullptr, nullptr);
  }

  void read_client(int handle, int fd) {
    char bytes[512];
    size_t taken;
    const ssize_t length = recv(fd, bytes, sizeof bytes, MSG_DONTWAIT);
    if (length > 0) rio_port_receive(vm, handle, bytes, static_cast<size_t>(length), &taken);
    if (length != 0) return;
    rio_port_notify(vm, handle, RIO_PORT_CLOSED);
    clients.erase(handle);
    close(fd);
  }

  void serve() {
    std::vector<pollfd> watched{{listener, POLLIN, 0}};
    for (auto client : clients) watched.push_back({client.second, POLLIN, 0});
    poll(watched.data(), watched.size(), 1);
    std::lock_guard<std::mutex> guard(lock);
    if (watched[0].revents) accept_client();
    for (auto client : std::map<int, int>(clients)) read_client(client.first, client.second);
    rio_run_for(vm, RIO_MILLISECOND);
  }

  int listener;
  rio_vm *vm = nullptr;
  std::map<int, int> clients; // from handles to sockets
  std::mutex lock;
  std::atomic<bool> stopping{false};
  std::thread thread;
};

void append(void *user, const char *bytes, size_t length) {
  static_cast<std::string *>(user)->append(bytes, length);
}

// Calls `done` whenever the descriptor is readable, until it says yes or half a minute has passed.
bool eventually(int fd, const std::function<bool()> &done) {
  for (int tries = 0; tries < 3000; tries++) {
    if (done()) return true;
    pollfd watched = {fd, POLLIN, 0};
    poll(&watched, 1, 10);
  }
  return false;
}

void terminal() {
  served_controller device;
  rio_remote *remote;
  EXPECT(rio_remote_open("modbus://127.0.0.1", &remote) == RIO_INVALID);
  EXPECT(strstr(rio_remote_error(remote), "modbus://127.0.0.1") == rio_remote_error(remote));
  rio_remote_close(remote);

  size_t length;
  EXPECT(rio_remote_open(device.url.c_str(), &remote) == RIO_OK);
  EXPECT(strstr(rio_remote_firmware(remote), "RIO47142"));
  EXPECT(same(rio_remote_model(remote), "RIO-47142"));
  EXPECT(rio_remote_command(remote, "MG 6*7") == RIO_OK);
  EXPECT(same(rio_remote_reply(remote, &length), " 42.0000\r\n:") && length == 11);
  EXPECT(rio_remote_command(remote, "sb1") == RIO_REFUSED);
  EXPECT(rio_remote_command(remote, "DL") == RIO_INVALID);

  const std::string program = "WT 5\nMG \"hello\"\nAI -1\n";
  std::string uploaded, messages;
  EXPECT(rio_remote_download(remote, program.data(), program.size()) == RIO_OK);
  EXPECT(rio_remote_upload(remote, append, &uploaded) == RIO_OK && uploaded == program);
  EXPECT(rio_remote_listen(remote, append, &messages) == RIO_OK);
  EXPECT(rio_remote_command(remote, "XQ") == RIO_OK);
  EXPECT(eventually(rio_remote_fd(remote), [&] {
    EXPECT(rio_remote_poll(remote) == RIO_OK);
    return messages == "hello\r\n";
  }));
  EXPECT(rio_remote_download(remote, program.data(), program.size()) == RIO_REFUSED);
  rio_remote_close(remote);
}

void expect_the_points(rio_devices *devices, const std::string &url) {
  const rio_device_info *info = rio_device_at(devices, 0);
  EXPECT(url.find(info->url) == 0 && strstr(info->identity, "RIO47142") && info->online);
  EXPECT(info->point_count == 3 && !rio_device_at(devices, 1));
  const rio_point *points = info->points;
  EXPECT(points[0].kind == RIO_DI && points[0].index == 0 && points[0].channel == 4);
  EXPECT(points[1].index == 1 && points[1].channel == 5 && points[1].value == RIO_NUM(1));
  EXPECT(points[2].kind == RIO_DO && points[2].channel == 7 && points[2].value == 0);
}

void back_end() {
  served_controller device;
  const std::string url = device.url + "&di=4,5&do=7&ai=none&ao=none&pwm=none";
  rio_devices *devices;
  EXPECT(rio_devices_new(&devices) == RIO_OK);
  EXPECT(rio_devices_add(devices, "nothing://") == RIO_INVALID);
  EXPECT(strstr(rio_devices_error(devices), "nothing://") == rio_devices_error(devices));
  EXPECT(rio_devices_add(devices, "sim") == RIO_OK && !rio_devices_are_real(devices));
  EXPECT(rio_devices_add(devices, url.c_str()) == RIO_OK && rio_devices_are_real(devices));
  EXPECT(rio_devices_connect(devices, RIO_DEVICES_DRIVE) == RIO_OK);
  EXPECT(same(rio_devices_model(devices), "RIO-47142") && !rio_devices_send(devices, "x", 1));
  expect_the_points(devices, url);

  rio_config config = RIO_CONFIG_INIT;
  rio_source source = RIO_SOURCE_INIT("host.dmc", "AI -1;SB 0", 10);
  rio_vm *vm;
  rio_devices_configure(devices, &config);
  EXPECT(rio_new(&config, &vm) == RIO_OK && rio_load(vm, &source) == RIO_OK);
  EXPECT(rio_start(vm, nullptr, 0) == RIO_OK);
  device.set(RIO_DI, 5, 0);
  EXPECT(eventually(rio_devices_fd(devices), [&] {
    rio_run_for(vm, RIO_MILLISECOND);
    rio_devices_service(devices, vm, nullptr, nullptr);
    return device.get(RIO_DO, 7) == RIO_NUM(1);
  }));
  EXPECT(rio_devices_close(devices, RIO_OUTPUTS_OFF) == RIO_OK && device.get(RIO_DO, 7) == 0);
  rio_free(vm);
  rio_devices_free(devices);
}

} // namespace

int main() {
  terminal();
  back_end();
}
