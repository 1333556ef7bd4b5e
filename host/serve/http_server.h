#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <string>
#include <string_view>

// The HTTP server is a module, libpathfront_http.so, which only `serve` loads: no other command
// waits for the HTTP library and OpenSSL to start. The module uses nothing else of pathfront.

namespace pathfront::serve {

inline constexpr std::size_t kMostBodyBytes = 32 << 20;

/// A request that has passed every guard.
struct Request {
  bool is_post = false;  ///< Otherwise it is a GET.
  std::string path;      ///< What follows the token and its slash.
  std::map<std::string, std::string, std::less<>> query;
  std::string_view body;
};

struct Response {
  int status = 200;
  std::string type;
  std::string body;
};

struct HttpOptions {
  int port = 0;              ///< 0 for a free one.
  std::string token;         ///< The first part of every path.
  std::string image_source;  ///< One more origin from which the page may load images.
  /// Called on many threads at once.
  std::function<Response(const Request&)> answer;
};

/// Answers on 127.0.0.1 for as long as it exists, and only to requests that have the token, this
/// server as their Host and Origin, and a bounded size. Its destructor waits for those in progress.
class HttpServer {
 public:
  virtual ~HttpServer() = default;
  virtual int port() const = 0;
};

}  // namespace pathfront::serve

/// The module's entry. The caller owns the server. Null, with `errno` set, if it cannot listen.
extern "C" [[gnu::visibility("default")]] pathfront::serve::HttpServer* pathfront_http_server(
    const pathfront::serve::HttpOptions& options);
