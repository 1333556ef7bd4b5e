#include "host/study/latex_text.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

namespace pathfront {
namespace {

// A bracket or a star at the start of a row would be read as part of the "\\" before it.
constexpr auto kLatexSpellings = std::to_array<std::pair<std::string_view, const char*>>({
    {"\\", "\\textbackslash{}"},
    {"^", "\\textasciicircum{}"},
    {"~", "\\textasciitilde{}"},
    {"<", "\\textless{}"},
    {">", "\\textgreater{}"},
    {"|", "\\textbar{}"},
    {"{", "\\{"},
    {"}", "\\}"},
    {"&", "\\&"},
    {"%", "\\%"},
    {"$", "\\$"},
    {"#", "\\#"},
    {"_", "\\_"},
    {"[", "{[}"},
    {"*", "{*}"},
    {"`", "{}`"},
    {"--", "-{}-{}"},
    {"–", "--"},
    {"−", "$-$"},
    {"—", "---"},
    {"’", "'"},
    {"±", "$\\pm$"},
});

/// From alpha, U+03B1, on.
constexpr std::array kGreekLetters = {
    "\\alpha",  "\\beta", "\\gamma", "\\delta",    "\\varepsilon", "\\zeta", "\\eta",
    "\\theta",  "\\iota", "\\kappa", "\\lambda",   "\\mu",         "\\nu",   "\\xi",
    "o",        "\\pi",   "\\rho",   "\\varsigma", "\\sigma",      "\\tau",  "\\upsilon",
    "\\varphi", "\\chi",  "\\psi",   "\\omega"};

/// The letters from U+00A0 to U+017F that LaTeX's default fonts lack.
constexpr std::string_view kMissingLatinLetters = "«»ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ";

/// `letter` is one character of more than a byte.
std::string latex_letter(std::string_view letter) {
  const auto byte = [letter](std::size_t i) { return static_cast<unsigned char>(letter[i]); };
  const std::size_t code = letter.size() == 2 ? (byte(0) & 0x1FU) << 6 | (byte(1) & 0x3FU) : 0;
  if (code >= 0x3B1 && code - 0x3B1 < kGreekLetters.size()) {
    return fmt::format("${}$", kGreekLetters[code - 0x3B1]);
  }
  if (code >= 0xA0 && code < 0x180 && kMissingLatinLetters.find(letter) == std::string_view::npos) {
    return std::string(letter);
  }
  return fmt::format("{{\\ifdefined\\Umathcode {}\\else ?\\fi}}", letter);
}

}  // namespace

std::string latex_text(std::string_view text) {
  std::string escaped;
  while (!text.empty()) {
    const auto* special = std::ranges::find_if(
        kLatexSpellings, [text](const auto& spelling) { return text.starts_with(spelling.first); });
    std::size_t size = 1;
    if (special != kLatexSpellings.end()) {
      escaped += special->second;
      size = special->first.size();
    } else if (const auto first = static_cast<unsigned char>(text.front()); first < 0x80) {
      escaped += first < ' ' || first == 0x7F ? ' ' : text.front();
    } else {
      while (size < text.size() && (static_cast<unsigned char>(text[size]) & 0xC0U) == 0x80) ++size;
      escaped += latex_letter(text.substr(0, size));
    }
    text.remove_prefix(size);
  }
  return escaped;
}

}  // namespace pathfront
