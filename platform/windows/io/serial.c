/* COM ports. Windows cannot wait for one together with sockets, so a thread passes what the port
 * receives into a socket, which is its descriptor. What is sent goes straight to the port.
 *
 * Windows opens a port only once, so the devices on one line share an entry here. */
#include <ctype.h>
#include <stdlib.h>

#include "platform/io/sockets.h"

enum { NAME_SIZE = 128, QUEUE_SIZE = 4096, PAIR_WAIT_MS = 1000, BITS_PER_BYTE = 12 };

typedef struct com_port {
  struct com_port *next;
  char name[NAME_SIZE];
  int users;
  HANDLE handle;
  HANDLE closing, has_read, has_written; /* events */
  int descriptor, feed;                  /* the two ends of a connection */
  DWORD baud;
  pthread_t reader;
  bool has_reader;
} com_port;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER; /* over the list */
static com_port *ports;

const char rio_sys_serial_example[] = "COM3";

static const char *without_prefix(const char *name) {
  return strncmp(name, "\\\\.\\", 4) == 0 || strncmp(name, "//./", 4) == 0 ? name + 4 : name;
}

bool rio_sys_is_serial_name(const char *name) {
  if (without_prefix(name) != name) return true;
  const size_t digits = _strnicmp(name, "COM", 3) == 0 ? strspn(name + 3, "0123456789") : 0;
  return digits > 0 && (name[3 + digits] == '\0' || name[3 + digits] == '?');
}

void rio_sys_serial_path(const char *name, char *path, size_t size) {
  snprintf(path, size, "%s", without_prefix(name));
  if (_strnicmp(path, "COM", 3) == 0) memcpy(path, (char[]){'C', 'O', 'M'}, 3);
}

static com_port *port_of(int descriptor) {
  pthread_mutex_lock(&lock);
  com_port *port = ports;
  while (port && port->descriptor != descriptor) port = port->next;
  pthread_mutex_unlock(&lock);
  return port;
}

bool rio_sys_is_serial(int descriptor) { return port_of(descriptor); }

/* ---- Reading --------------------------------------------------------------------------------- */

/* Waits for a transfer that has been asked for, but not past the time or the port's closing.
 * Returns false if the port has failed. */
static bool finish_transfer(com_port *port, BOOL is_done, OVERLAPPED *transfer, DWORD wait,
                            DWORD *count) {
  if (!is_done && GetLastError() != ERROR_IO_PENDING) return fail_as_windows_did();
  const HANDLE events[] = {transfer->hEvent, port->closing};
  if (!is_done && WaitForMultipleObjects(2, events, FALSE, wait) != WAIT_OBJECT_0) {
    CancelIoEx(port->handle, transfer);
    GetOverlappedResult(port->handle, transfer, count, TRUE);
    return fail(EAGAIN);
  }
  return GetOverlappedResult(port->handle, transfer, count, TRUE) || fail_as_windows_did();
}

/* Takes all that is waiting, or else waits for one byte. */
static bool read_some(com_port *port, char bytes[QUEUE_SIZE], DWORD *count) {
  COMSTAT state = {0};
  ClearCommError(port->handle, &(DWORD){0}, &state);
  const DWORD wanted = state.cbInQue < QUEUE_SIZE ? state.cbInQue : QUEUE_SIZE;
  OVERLAPPED transfer = {.hEvent = port->has_read};
  const BOOL is_done = ReadFile(port->handle, bytes, wanted ? wanted : 1, NULL, &transfer);
  return finish_transfer(port, is_done, &transfer, INFINITE, count) && *count > 0;
}

/* What nobody reads is lost once the socket is full, as it is in a port's own buffer. */
static void *pass_input_on(void *user) {
  com_port *port = user;
  char bytes[QUEUE_SIZE];
  DWORD count;
  while (WaitForSingleObject(port->closing, 0) == WAIT_TIMEOUT && read_some(port, bytes, &count))
    rio_sys_send(port->feed, bytes, count, 0);
  shutdown((SOCKET)port->feed, SD_SEND);
  return NULL;
}

/* ---- Opening and closing --------------------------------------------------------------------- */

/* Takes the connection that `caller` has made, and nobody else's. */
static int accept_own(int listener, int caller) {
  struct sockaddr_in expected = {0}, from = {0};
  getsockname((SOCKET)caller, (struct sockaddr *)&expected, &(int){sizeof expected});
  while (rio_sys_await_input(listener, PAIR_WAIT_MS)) {
    const SOCKET taken = accept((SOCKET)listener, (struct sockaddr *)&from, &(int){sizeof from});
    if (taken == INVALID_SOCKET) break;
    if (from.sin_port == expected.sin_port && from.sin_addr.s_addr == expected.sin_addr.s_addr)
      return (int)taken;
    closesocket(taken);
  }
  errno = ETIMEDOUT;
  return -1;
}

static bool connect_pair(com_port *port) {
  uint16_t number = 0;
  const int listener = rio_sys_bind(INADDR_LOOPBACK, &number, true);
  if (listener < 0) return false;
  port->feed = rio_sys_connect("127.0.0.1", number, true, PAIR_WAIT_MS, &(const char *){NULL});
  if (port->feed >= 0) port->descriptor = accept_own(listener, port->feed);
  closesocket((SOCKET)listener);
  return port->descriptor >= 0;
}

static bool open_handle(com_port *port) {
  wchar_t path[NAME_SIZE + 4] = L"\\\\.\\";
  MultiByteToWideChar(CP_UTF8, 0, port->name, -1, path + 4, NAME_SIZE);
  port->handle = CreateFileW(path, GENERIC_READ | GENERIC_WRITE, 0, NULL, OPEN_EXISTING,
                             FILE_FLAG_OVERLAPPED, NULL);
  if (port->handle == INVALID_HANDLE_VALUE)
    return GetLastError() == ERROR_ACCESS_DENIED ? fail(EBUSY) : fail_as_windows_did();
  if (!SetCommTimeouts(port->handle, &(COMMTIMEOUTS){0})) return fail(ENOTTY);
  SetupComm(port->handle, QUEUE_SIZE, QUEUE_SIZE);
  port->closing = CreateEventW(NULL, TRUE, FALSE, NULL);
  port->has_read = CreateEventW(NULL, TRUE, FALSE, NULL);
  port->has_written = CreateEventW(NULL, TRUE, FALSE, NULL);
  return (port->closing && port->has_read && port->has_written) || fail(ENOMEM);
}

static void free_port(com_port *port) {
  const int reason = errno;
  if (port->has_reader) {
    SetEvent(port->closing);
    pthread_join(port->reader, NULL);
  }
  const HANDLE handles[] = {port->handle, port->closing, port->has_read, port->has_written};
  for (size_t i = 0; i < sizeof handles / sizeof *handles; i++)
    if (handles[i] && handles[i] != INVALID_HANDLE_VALUE) CloseHandle(handles[i]);
  if (port->feed >= 0) closesocket((SOCKET)port->feed);
  if (port->descriptor >= 0) closesocket((SOCKET)port->descriptor);
  free(port);
  errno = reason;
}

static com_port *new_port(const char *name) {
  com_port *port = malloc(sizeof *port);
  if (!port) return NULL;
  *port = (com_port){.descriptor = -1, .feed = -1};
  snprintf(port->name, sizeof port->name, "%s", name);
  if (open_handle(port) && connect_pair(port)) {
    errno = rio_sys_start_thread(&port->reader, pass_input_on, port);
    port->has_reader = errno == 0;
  }
  if (port->has_reader) return port;
  free_port(port);
  return NULL;
}

/* This is held while a port opens or closes, which can take long, and guards each `users`. */
static pthread_mutex_t opening = PTHREAD_MUTEX_INITIALIZER;

int rio_sys_open_device(const char *path) {
  pthread_mutex_lock(&opening);
  com_port *port = ports;
  while (port && strcmp(port->name, path) != 0) port = port->next;
  if (!port && (port = new_port(path))) {
    pthread_mutex_lock(&lock);
    port->next = ports;
    ports = port;
    pthread_mutex_unlock(&lock);
  }
  if (port) port->users++;
  const int reason = errno;
  pthread_mutex_unlock(&opening);
  errno = reason;
  return port ? port->descriptor : -1;
}

void rio_sys_serial_close(int descriptor) {
  pthread_mutex_lock(&opening);
  com_port *port = port_of(descriptor);
  if (--port->users == 0) {
    pthread_mutex_lock(&lock);
    com_port **link = &ports;
    while (*link != port) link = &(*link)->next;
    *link = port->next;
    pthread_mutex_unlock(&lock);
    free_port(port);
  }
  pthread_mutex_unlock(&opening);
}

/* ---- Settings and sending -------------------------------------------------------------------- */

bool rio_sys_serial_configure(int descriptor, const serial_settings *settings) {
  com_port *port = port_of(descriptor);
  DCB line = {.DCBlength = sizeof line, .fBinary = TRUE, .fDtrControl = DTR_CONTROL_ENABLE};
  line.BaudRate = port->baud = (DWORD)settings->baud;
  line.ByteSize = (BYTE)settings->data_bits;
  line.StopBits = settings->stop_bits == 2 ? TWOSTOPBITS : ONESTOPBIT;
  line.Parity = !settings->has_parity ? NOPARITY : settings->is_odd ? ODDPARITY : EVENPARITY;
  line.fParity = line.fErrorChar = settings->has_parity;
  line.fOutxCtsFlow = settings->has_rtscts;
  line.fRtsControl = settings->has_rtscts ? RTS_CONTROL_HANDSHAKE : RTS_CONTROL_ENABLE;
  /* These two go unused, but a driver refuses them if they are equal. */
  line.XonChar = 0x11;
  line.XoffChar = 0x13;
  line.XonLim = line.XoffLim = QUEUE_SIZE / 4;
  return SetCommState(port->handle, &line) || fail_as_windows_did();
}

/* A write ends only when its bytes have left, so their time on the wire is added to the wait. */
bool rio_sys_serial_send(int descriptor, const void *bytes, size_t length, int wait) {
  com_port *port = port_of(descriptor);
  const DWORD wire_time = (DWORD)(length * BITS_PER_BYTE * 1000 / port->baud);
  OVERLAPPED transfer = {.hEvent = port->has_written};
  DWORD count;
  const BOOL is_done = WriteFile(port->handle, bytes, (DWORD)length, NULL, &transfer);
  if (!finish_transfer(port, is_done, &transfer, (DWORD)wait + wire_time, &count)) return false;
  return count == length || fail(EAGAIN);
}

void rio_sys_serial_discard(int descriptor) {
  const com_port *port = port_of(descriptor);
  if (port) PurgeComm(port->handle, PURGE_TXCLEAR);
}
