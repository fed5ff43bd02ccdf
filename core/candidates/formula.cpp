#include "core/candidates/formula.h"

#include <algorithm>

#include "core/base/error.h"
#include "core/base/quoting.h"
#include "core/base/text.h"

namespace bsps {
namespace {

bool unwrap(std::string& text, std::string_view function) {
    if (!text.starts_with(std::string(function) + "(") || !text.ends_with(')')) return false;
    text = std::string(trim(std::string_view(text).substr(function.size() + 1, text.size() - function.size() - 2)));
    return true;
}

}  // namespace

Formula Formula::parse(const std::string& text) {
    const std::size_t colon = find_unquoted(text, ':');
    const std::size_t slash = std::min(text.find('/'), colon);
    const std::optional<LearnerKind> kind = named<LearnerKind>(trim(std::string_view(text).substr(0, slash)));
    if (!kind)
        throw UsageError(say("\"{}\" is not a model. Write KIND:COLUMN,... with one of the kinds {}.", text,
                             listing(names_of<LearnerKind>())));
    Formula formula{.kind = *kind};
    if (slash < colon) formula.group = unquoted(trim(std::string_view(text).substr(slash + 1, colon - slash - 1)));
    for (std::string part : split_unquoted(std::string_view(text).substr(std::min(colon + 1, text.size())), ',')) {
        Term term;
        term.smooth = unwrap(part, "s");
        term.logged = unwrap(part, "log");
        term.factor = unwrap(part, "factor");
        term.column = unquoted(part);
        if (part == "@xy") {
            formula.location = true;
            formula.smooth_location = term.smooth;
        } else if (!part.empty()) {
            formula.terms.push_back(term);
        }
    }
    if (formula.lacks_covariates()) {
        throw UsageError(say("The model \"{}\" has no covariates. List them after a colon.", text));
    }
    return formula;
}

std::string Formula::text() const {
    std::vector<std::string> parts;
    for (const Term& term : terms) {
        std::string part = quoted_name(term.column, term.column == "@xy" ? "@" : ",(");
        if (term.factor) part = fmt::format("factor({})", part);
        if (term.logged) part = fmt::format("log({})", part);
        parts.push_back(term.smooth ? "s(" + part + ")" : part);
    }
    if (location) parts.emplace_back(smooth_location ? "s(@xy)" : "@xy");
    return name_of(kind) + (group.empty() ? "" : "/" + quoted_name(group, ":")) + (parts.empty() ? "" : ":") +
           join(parts, ",");
}

std::vector<std::string> Formula::columns() const {
    std::vector<std::string> result;
    if (!group.empty()) result.push_back(group);
    for (const Term& term : terms) {
        if (term.column != "@x" && term.column != "@y" && std::ranges::find(result, term.column) == result.end())
            result.push_back(term.column);
    }
    return result;
}

}  // namespace bsps
