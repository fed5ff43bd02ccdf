#pragma once

#include <charconv>
#include <system_error>

#include "core/base/archive.h"
#include "core/base/text.h"
#include "core/settings/settings.h"

namespace bsps {

/// All that the options of an analysis say.
struct Request {
    ReadOptions reading;
    Settings settings;
};

/// One option as text: its flag without the dashes, and its value.
struct Given {
    std::string flag;
    std::string text;
    bool operator==(const Given&) const = default;
};

/// One option of an analysis. The command line, its help, the C++ library, the project file, the command that repeats
/// a run and the window's advanced settings all follow from the list in options.cpp.
struct Option {
    /// Bits for the commands that take it.
    enum Command : std::uint8_t { fit = 1, validate = 2, predict = 4, study = 8 };
    enum class Part : std::uint8_t { reading, settings, engine };

    /// Ties the option to its fields.
    struct Binding {
        Part part;
        std::string syntax;  ///< Empty for a switch.
        /// Throws UsageError. The table is null until it has been read.
        std::function<void(Request&, const Given&, const Table*)> read;
        /// The values that `read` would take back. An empty flag stands for the option's own.
        std::function<std::vector<Given>(const Request&)> write;
        std::function<void(Archive&, Request&)> store;
        bool repeats = false;
    };

    /// A list or a whole number among the window's advanced settings.
    struct Control {
        const char* label = nullptr;  ///< Null if the option has a place of its own in the window.
        std::vector<std::pair<std::string, const char*>> choices;  ///< Values, with their labels.
        int least = 0;
        int most = 0;
        std::pair<const char*, const char*> zero;  ///< The value that 0 stands for, with its label.
        bool percent = false;
        /// The value that other settings force, with the reason; nulls if they force none.
        std::pair<const char*, const char*> (*forced)(const Settings&) = [](const Settings&) {
            return std::pair<const char*, const char*>();
        };
    };

    std::string flag;
    unsigned commands;
    std::string help;
    Binding binding;
    Control control;
};

const std::vector<Option>& options();
/// Throws UsageError if there is none.
const Option& option_named(const std::string& flag);
/// Whether an option that takes one value has its default one.
bool is_default(const std::string& flag, const Request& request);
/// What was chosen for the user and still holds.
std::vector<Chosen> choices_in_force(const Settings& settings);

/// `base` with these options applied in order. Candidates are left out until there is a table to find them in.
/// Throws UsageError if one is unknown or malformed, or if they do not go together.
Request parse_options(std::span<const Given> given, const Table* table, Request base = {});
/// The options that turn the defaults into `request`.
std::vector<Given> spell_options(const Request& request);

void describe(Archive& archive, ReadOptions& reading);
void describe(Archive& archive, EngineOptions& engine);
void describe(Archive& archive, Chosen& chosen);
void describe(Archive& archive, Settings& settings);

/// An option's value from its text, whatever the locale. Throws UsageError.
template <class T>
T value_of(const Given& given) {
    const auto& [flag, text] = given;
    if constexpr (std::is_same_v<T, std::string>) {
        return text;
    } else if constexpr (Named<T>) {
        if (const std::optional<T> value = named<T>(text)) return *value;
        throw UsageError(say("--{} must be one of {}, not \"{}\".", flag, listing(names_of<T>()), text));
    } else if constexpr (std::is_arithmetic_v<T>) {
        T value{};
        const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
        if (error == std::errc() && end == text.data() + text.size() && std::isfinite(static_cast<double>(value)))
            return value;
        throw UsageError(say(std::is_integral_v<T> ? "--{} takes a whole number from 0, not \"{}\"."
                                                   : "--{} takes a number, not \"{}\".",
                             flag, text));
    } else {
        return text.empty() ? T() : T(value_of<typename T::value_type>(given));
    }
}

/// How the help shows such a value.
template <class T>
std::string syntax_of() {
    if constexpr (std::is_same_v<T, std::string>)
        return "COLUMN";
    else if constexpr (Named<T>)
        return join(names_of<T>(), "|");
    else if constexpr (std::is_arithmetic_v<T>)
        return std::is_integral_v<T> ? "N" : "NUMBER";
    else
        return syntax_of<typename T::value_type>();
}

}  // namespace bsps
