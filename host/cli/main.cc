#include <fmt/core.h>

#include "host/version.h"

int main() { fmt::print("pathfront {}\n", pathfront::version()); }
