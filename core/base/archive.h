#pragma once

#include <nlohmann/json_fwd.hpp>

#include <cstdint>
#include <cstring>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <type_traits>
#include <typeindex>
#include <utility>
#include <vector>

#include "core/base/error.h"
#include "core/base/names.h"

namespace bsps {

/// Holds an archive's large arrays, apart from its JSON manifest.
class PartStore {
public:
    PartStore() = default;
    virtual ~PartStore() = default;
    PartStore(const PartStore&) = delete;
    PartStore& operator=(const PartStore&) = delete;

    /// Returns the part's number.
    virtual std::size_t put(std::span<const std::byte> bytes) = 0;
    virtual std::string get(std::size_t part) = 0;
};

/// Saves and restores values. A type takes part through one function, `describe(Archive&, T&)`, which names its fields
/// for both directions, so the two cannot drift apart. A field that a file lacks keeps its default.
class Archive {
public:
    /// Both return or take the manifest. `load` throws InputError if it is malformed.
    static std::string save(PartStore& parts, const std::function<void(Archive&)>& fields);
    static void load(const std::string& manifest, PartStore& parts, const std::function<void(Archive&)>& fields);

    bool loading() const { return session_.loading; }

    /// Returns the archive, so that calls can be chained.
    template <class T>
    Archive& operator()(const char* name, T& value) {
        if (std::optional<Archive> node = child(name)) node->transfer(value);
        return *this;
    }
    /// A long string, kept out of the manifest.
    void bytes(const char* name, std::string& value);
    /// From now on, every path that `follow` is given while loading goes through this function.
    void find_files_by(std::function<std::string(const std::string&)> finder) { session_.finder = std::move(finder); }
    void follow(std::string& path) const {
        if (loading() && session_.finder) path = session_.finder(path);
    }

private:
    struct Session {
        PartStore& parts;
        bool loading;
        nlohmann::json* shared;  ///< Objects behind shared pointers, each stored once.
        std::map<const void*, std::size_t> saved;
        std::map<std::pair<std::size_t, std::type_index>, std::shared_ptr<const void>> loaded;
        std::function<std::string(const std::string&)> finder;
    };

    Archive(Session& session, nlohmann::json& node) : session_(session), node_(node) {}

    std::optional<Archive> child(const char* name);
    Archive element(std::size_t index);
    Archive shared(std::size_t index);
    /// Writes the length of a list, or reads it.
    std::size_t length(std::size_t count);
    bool is_null() const;
    /// `unit` is the size of one entry. It is stored too, so that a struct which has changed is never misread.
    void put_part(std::span<const std::byte> bytes, std::size_t unit);
    std::string get_part(std::size_t unit);

    void transfer(bool& value);
    void transfer(double& value);
    void transfer(std::uint64_t& value);
    void transfer(std::string& value);

    template <Named Enum>
    void transfer(Enum& value) {
        std::string name = name_of(value);
        transfer(name);
        if (!loading()) return;
        const std::optional<Enum> found = named<Enum>(name);
        if (!found) refuse_malformed();
        value = *found;
    }

    template <class T>
    void transfer(std::optional<T>& value) {
        if (loading()) value = is_null() ? std::optional<T>() : T();
        if (value) transfer(*value);
    }

    template <class T>
    void transfer(std::vector<T>& values) {
        if constexpr (requires(Archive & archive, T & value) { describe(archive, value); } ||
                      !std::is_trivially_copyable_v<T>) {
            if (const std::size_t count = length(values.size()); loading()) values.resize(count);
            for (std::size_t i = 0; i < values.size(); ++i) element(i).transfer(values[i]);
        } else if (loading()) {
            const std::string raw = get_part(sizeof(T));
            values.resize(raw.size() / sizeof(T));
            if (!raw.empty()) std::memcpy(static_cast<void*>(values.data()), raw.data(), raw.size());
        } else {
            put_part(std::as_bytes(std::span(values)), sizeof(T));
        }
    }

    template <class T>
    void transfer(std::shared_ptr<const T>& pointer) {
        if (loading() ? is_null() : !pointer) return;
        if (!loading()) {
            auto [entry, fresh] = session_.saved.try_emplace(pointer.get(), session_.saved.size());
            transfer(entry->second);
            if (fresh) shared(entry->second).transfer(const_cast<T&>(*pointer));  // saving never writes to a value
            return;
        }
        std::uint64_t index = 0;
        transfer(index);
        std::shared_ptr<const void>& known = session_.loaded[{index, typeid(T)}];
        if (!known) {
            const auto value = std::make_shared<T>();
            known = value;
            shared(index).transfer(*value);
        }
        pointer = std::static_pointer_cast<const T>(known);
    }

    template <class T>
    requires requires(Archive& archive, T& value) { describe(archive, value); }
    void transfer(T& value) { describe(*this, value); }

    Session& session_;
    nlohmann::json& node_;
};

}  // namespace bsps
