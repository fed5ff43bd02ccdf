#include "core/base/archive.h"

#include <nlohmann/json.hpp>

#include <bit>

#include "core/base/error.h"
#include "core/base/json_numbers.h"
#include "core/base/numeric.h"

namespace bsps {

static_assert(std::endian::native == std::endian::little && sizeof(std::size_t) == 8,
              "Arrays are stored as they lie in memory.");

std::string Archive::save(PartStore& parts, const std::function<void(Archive&)>& fields) {
    nlohmann::json manifest{{"shared", nlohmann::json::object()}, {"root", {}}};
    Session session{parts, false, &manifest["shared"], {}, {}};
    Archive root(session, manifest["root"]);
    fields(root);
    return manifest.dump(1, ' ', false, nlohmann::json::error_handler_t::replace);
}

void Archive::load(const std::string& manifest, PartStore& parts, const std::function<void(Archive&)>& fields) {
    try {
        nlohmann::json parsed = nlohmann::json::parse(manifest);
        Session session{parts, true, &parsed.at("shared"), {}, {}};
        Archive root(session, parsed.at("root"));
        fields(root);
    } catch (const nlohmann::json::exception&) {
        refuse_malformed();
    }
}

std::optional<Archive> Archive::child(const char* name) {
    if (loading() && !node_.contains(name)) return std::nullopt;
    return Archive(session_, node_[name]);
}

Archive Archive::element(std::size_t index) {
    return {session_, node_.at(index)};
}

Archive Archive::shared(std::size_t index) {
    const std::string key = std::to_string(index);
    return {session_, loading() ? session_.shared->at(key) : (*session_.shared)[key]};
}

std::size_t Archive::length(std::size_t count) {
    if (!loading()) node_ = nlohmann::json::array_t(count);
    return node_.size();
}

bool Archive::is_null() const {
    return node_.is_null();
}

void Archive::put_part(std::span<const std::byte> bytes, std::size_t unit) {
    if (!bytes.empty()) node_ = {{"part", session_.parts.put(bytes)}, {"unit", unit}};
}

std::string Archive::get_part(std::size_t unit) {
    std::string raw = is_null() ? std::string() : session_.parts.get(whole_number_in(node_.at("part")));
    if (raw.size() % unit != 0 || (node_.contains("unit") && whole_number_in(node_["unit"]) != unit))
        refuse_malformed();
    return raw;
}

void Archive::bytes(const char* name, std::string& value) {
    std::optional<Archive> node = child(name);
    if (!node) return;
    if (loading()) {
        value = node->get_part(1);
    } else {
        node->put_part(std::as_bytes(std::span(value)), 1);
    }
}

namespace {

template <class T>
void exchange_with(nlohmann::json& node, bool loading, T& value) {
    if (loading) {
        node.get_to(value);
    } else {
        node = value;
    }
}

}  // namespace

void Archive::transfer(bool& value) {
    exchange_with(node_, loading(), value);
}

void Archive::transfer(std::uint64_t& value) {
    if (loading()) {
        value = whole_number_in(node_);
    } else {
        node_ = value;
    }
}

/// JSON text must be UTF-8, and a file's name need not be. Such a string is stored as a list of its bytes.
void Archive::transfer(std::string& value) {
    if (loading() && node_.is_array()) {
        value.clear();
        for (const nlohmann::json& byte : node_) value.push_back(static_cast<char>(whole_number_in(byte)));
        return;
    }
    exchange_with(node_, loading(), value);
    if (loading() || std::ranges::all_of(value, [](unsigned char c) { return c < 0x80; })) return;
    try {
        node_.dump();
    } catch (const nlohmann::json::type_error&) {
        node_ = std::vector<unsigned char>(value.begin(), value.end());
    }
}

void Archive::transfer(double& value) {
    if (loading() && is_null()) {
        value = missing;  // JSON has no NaN, and writes null for it
    } else {
        exchange_with(node_, loading(), value);
    }
}

}  // namespace bsps
