// The only file that includes cpp-httplib.
//
// That library reads a line of any length, any number of headers, and chunked or compressed bodies
// of any size, and it queues any number of connections. So it gets each request through a stream of
// our own, which bounds the bytes and the time, and which has already seen the token.

#include "host/serve/http_server.h"

#include <fcntl.h>
#include <httplib.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <charconv>
#include <chrono>
#include <future>
#include <list>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <thread>

namespace pathfront::serve {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

constexpr const char* kLoopback = "127.0.0.1";
constexpr std::size_t kMostConnections = 32;  // A browser opens six.
constexpr std::size_t kMostHeadBytes = 32 << 10;
constexpr auto kTimeForHead = 5s;
constexpr auto kTimeForBody = 30s;  // Of the request, and again of the response.

std::string error_json(std::string_view message) {
  return R"({"error": ")" + std::string(message) + R"(", "field": null})";
}

/// For a connection that the library never sees.
std::string bare_refusal(std::string_view status, std::string_view message) {
  const std::string body = error_json(message);
  return "HTTP/1.1 " + std::string(status) +
         "\r\nConnection: close\r\nContent-Type: application/json\r\n"
         "X-Content-Type-Options: nosniff\r\nContent-Length: " +
         std::to_string(body.size()) + "\r\n\r\n" + body;
}

/// In a time that does not tell where they differ.
bool starts_with_secret(std::string_view text, std::string_view secret) {
  if (text.size() < secret.size()) return false;
  volatile unsigned difference = 0;
  for (std::size_t i = 0; i < secret.size(); ++i) difference = difference | (text[i] ^ secret[i]);
  return difference == 0;
}

/// A socket from which only so many bytes can be read, and only for so long.
class Connection final : public httplib::Stream {
 public:
  Connection(int socket, const std::atomic<bool>& stopping)
      : socket_(socket), stopping_(stopping) {}
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;

  /// Closing with unread bytes would reset the connection, and could lose the response.
  ~Connection() override {
    shutdown(socket_, SHUT_WR);
    allow(kMostBodyBytes, 1s);
    while (receive()) unread_.clear();
    close(socket_);
  }

  void allow(std::size_t bytes, Clock::duration time) {
    bytes_left_ = bytes;
    deadline_ = Clock::now() + time;
  }

  /// What `read` will give next: at least `size` bytes, unless the line or the connection ends.
  std::string_view peek(std::size_t size) {
    while (unread_.size() < size && unread_.find('\n') == std::string::npos) {
      if (!receive()) break;
    }
    return unread_;
  }

  ssize_t read(char* bytes, std::size_t size) override {
    if (unread_.empty() && !receive()) return -1;
    const std::size_t count = unread_.copy(bytes, size);
    unread_.erase(0, count);
    return static_cast<ssize_t>(count);
  }

  ssize_t write(const char* bytes, std::size_t size) override {
    deadline_ = Clock::now() + kTimeForBody;
    for (std::size_t sent = 0; sent < size;) {
      if (!wait_for(POLLOUT)) return -1;
      const ssize_t count = send(socket_, bytes + sent, size - sent, MSG_NOSIGNAL | MSG_DONTWAIT);
      if (count < 0 && errno != EAGAIN) return -1;
      sent += std::max<ssize_t>(count, 0);
    }
    return static_cast<ssize_t>(size);
  }

  socket_t socket() const override { return socket_; }
  void get_remote_ip_and_port(std::string& ip, int&) const override { ip = kLoopback; }
  void get_local_ip_and_port(std::string& ip, int&) const override { ip = kLoopback; }
  bool is_readable() const override { return true; }  // `read` and `write` do the waiting.
#ifdef CPPHTTPLIB_VERSION_NUM                         // Only recent versions define it.
  bool wait_readable() const override { return true; }
  bool wait_writable() const override { return true; }
  time_t duration() const override { return 0; }
#else
  bool is_writable() const override { return true; }
#endif

 private:
  bool wait_for(short event) const {
    pollfd wanted{socket_, event, 0};
    while (!stopping_ && Clock::now() < deadline_) {
      if (poll(&wanted, 1, 100) > 0) return true;
    }
    return false;
  }

  bool receive() {
    if (bytes_left_ == 0 || !wait_for(POLLIN)) return false;
    std::array<char, 4096> bytes{};
    const ssize_t count =
        recv(socket_, bytes.data(), std::min(bytes.size(), bytes_left_), MSG_DONTWAIT);
    if (count <= 0) return false;
    bytes_left_ -= count;
    unread_.append(bytes.data(), count);
    return true;
  }

  int socket_;
  const std::atomic<bool>& stopping_;
  std::size_t bytes_left_ = kMostHeadBytes;
  Clock::time_point deadline_ = Clock::now() + kTimeForHead;
  std::string unread_;
};

struct Refusal {
  int status;
  const char* message;
};

std::optional<Refusal> refusal_of_body(const httplib::Request& request) {
  if (request.has_header("Content-Encoding")) return Refusal{415, "a body must not be compressed"};
  if (request.has_header("Transfer-Encoding")) return Refusal{411, "a body must state its length"};
  if (request.method != "POST") return std::nullopt;
  const std::string text = request.get_header_value("Content-Length");
  const char* end = text.data() + text.size();
  std::size_t length = 0;
  const auto [rest, error] = std::from_chars(text.data(), end, length);
  if (request.get_header_value_count("Content-Length") != 1 || text.empty() || rest != end) {
    return Refusal{411, "a body must state its length"};
  }
  if (error != std::errc() || length > kMostBodyBytes) {
    static_assert(kMostBodyBytes == 32 << 20);
    return Refusal{413, "it is longer than the limit of 32 MiB"};
  }
  // A form cannot send these, and the library does not parse them.
  const std::string type = request.get_header_value("Content-Type");
  if (type.starts_with("application/json") || type == "application/octet-stream") return {};
  return Refusal{415, "a body must be application/json or application/octet-stream"};
}

httplib::Headers protective_headers(const std::string& image_source) {
  return {{"Content-Security-Policy",
           "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; "
           "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
           "img-src 'self' data: blob:" +
               (image_source.empty() ? "" : ' ' + image_source)},
          // Public tile servers want a Referer. This one has no path, and so no token.
          {"Referrer-Policy", "strict-origin"},
          {"X-Content-Type-Options", "nosniff"},
          {"Cross-Origin-Resource-Policy", "same-origin"},
          {"Cross-Origin-Opener-Policy", "same-origin"},
          {"Cache-Control", "no-store"}};
}

class GuardedServer final : public HttpServer, private httplib::Server {
 public:
  explicit GuardedServer(const HttpOptions& options)
      : options_(options), root_('/' + options.token + '/') {
    set_socket_options([](socket_t socket) {  // The default, SO_REUSEPORT, would share the port.
      const int yes = 1;
      setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
      fcntl(socket, F_SETFD, FD_CLOEXEC);
    });
    set_tcp_nodelay(true);
    set_default_headers(protective_headers(options.image_source));
    new_task_queue = [] { return new httplib::ThreadPool(1); };  // It only hands sockets on.
    set_pre_routing_handler([this](const httplib::Request& request, httplib::Response& response) {
      const std::optional<Refusal> refusal = refusal_of(request);
      if (!refusal) return HandlerResponse::Unhandled;
      response.status = refusal->status;
      response.set_content(error_json(refusal->message), "application/json");
      return HandlerResponse::Handled;
    });
    const Handler handler = [this](const httplib::Request& request, httplib::Response& response) {
      answer(request, response);
    };
    Get(".*", handler).Post(".*", handler);
  }

  ~GuardedServer() override {
    stopping_ = true;
    stop();
    if (listening_.valid()) listening_.wait();
    connections_.clear();
  }

  bool start() {
    if (options_.port == 0) {
      port_ = bind_to_any_port(kLoopback);
    } else if (bind_to_port(kLoopback, options_.port)) {
      port_ = options_.port;
    }
    if (port_ < 0) return false;
    ::listen(svr_sock_, SOMAXCONN);  // The library's backlog of 5 is less than a page's requests.
    listening_ = std::async(std::launch::async, [this] { listen_after_bind(); });
    while (!is_running()) {  // Until then, `stop` would do nothing.
      if (listening_.wait_for(1ms) == std::future_status::ready) return false;
    }
    return true;
  }

  int port() const override { return port_; }

 private:
  /// One thread for each connection, and one request on each.
  bool process_and_close_socket(socket_t socket) override {
    connections_.remove_if(
        [](const std::future<void>& one) { return one.wait_for(0s) == std::future_status::ready; });
    try {
      if (connections_.size() < kMostConnections) {
        connections_.push_back(std::async(std::launch::async, [this, socket] { serve(socket); }));
        return true;
      }
    } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch): no thread is left.
    }
    const std::string busy = bare_refusal("503 Service Unavailable", "too many requests at once");
    send(socket, busy.data(), busy.size(), MSG_NOSIGNAL | MSG_DONTWAIT);
    close(socket);
    return false;
  }

  void serve(socket_t socket) {
    Connection connection(socket, stopping_);
    const std::string_view line = connection.peek(root_.size() + 5);
    if (line.empty()) return;  // Browsers connect ahead of need.
    const std::string_view method = line.starts_with("GET ") ? "GET " : "POST ";
    if (!line.starts_with(method) || !starts_with_secret(line.substr(method.size()), root_)) {
      const std::string refusal =
          bare_refusal("403 Forbidden", "use the whole link that pathfront serve printed");
      connection.write(refusal.data(), refusal.size());
      return;
    }
    const std::function<void(httplib::Request&)> after_head = [&](httplib::Request& request) {
      connection.allow(kMostBodyBytes, kTimeForBody);
      request.ranges.clear();                    // Each would be one more copy of the response.
      request.headers.erase("Accept-Encoding");  // Compressing takes longer than sending.
    };
    bool closed = false;
#ifdef CPPHTTPLIB_VERSION_NUM
    process_request(connection, kLoopback, 0, kLoopback, port_, true, closed, after_head);
#else
    process_request(connection, true, closed, after_head);
#endif
  }

  /// Another site can give a name of its own to 127.0.0.1, but cannot forge Host or Origin.
  std::optional<Refusal> refusal_of(const httplib::Request& request) const {
    constexpr std::size_t kLongestPath = 200;  // The library's regular expressions recurse.
    const std::string host = request.get_header_value("Host");
    const std::string port = port_ == 80 ? "" : ':' + std::to_string(port_);
    if (request.get_header_value_count("Host") != 1 ||
        (host != kLoopback + port && host != "localhost" + port)) {
      return Refusal{403, "the Host is not this server"};
    }
    const std::size_t origins = request.get_header_value_count("Origin");
    if (origins > 1 || (origins == 1 && request.get_header_value("Origin") != "http://" + host)) {
      return Refusal{403, "the request comes from another site"};
    }
    if (request.path.size() > kLongestPath) return Refusal{414, "the path is too long"};
    return refusal_of_body(request);
  }

  void answer(const httplib::Request& request, httplib::Response& response) const {
    Response answered = options_.answer({.is_post = request.method == "POST",
                                         .path = request.path.substr(root_.size()),
                                         .query = {request.params.begin(), request.params.end()},
                                         .body = request.body});
    response.status = answered.status;
    if (answered.body.empty()) return;
    response.set_header("Content-Type", answered.type);
    response.body = std::move(answered.body);
  }

  HttpOptions options_;
  std::string root_;
  int port_ = -1;
  std::atomic<bool> stopping_ = false;
  std::future<void> listening_;
  std::list<std::future<void>> connections_;
};

}  // namespace
}  // namespace pathfront::serve

pathfront::serve::HttpServer* pathfront_http_server(const pathfront::serve::HttpOptions& options) {
  auto server = std::make_unique<pathfront::serve::GuardedServer>(options);
  if (server->start()) return server.release();
  const int error = errno;
  server.reset();
  errno = error;
  return nullptr;
}
