#pragma once

#include <functional>
#include <memory>
#include <string>

namespace bsps {

/// Names have lost their namespace prefixes.
struct XmlElement {
    std::string_view name;
    const char** attributes;

    /// Empty if it has none of that name.
    std::string_view operator[](std::string_view attribute) const;
    /// An attribute that is a whole number.
    std::size_t count(std::string_view attribute, std::size_t otherwise) const;
};

struct XmlHandler {
    std::function<void(const XmlElement&)> start;
    std::function<void(std::string_view name)> end;
    std::function<void(std::string_view)> text;
};

/// Parses a source (see packed.h) a piece at a time. It opens no other file, and takes no document type.
class XmlStream {
public:
    XmlStream(const std::string& source, const std::string& shown, XmlHandler handler);
    ~XmlStream();
    XmlStream(const XmlStream&) = delete;
    XmlStream& operator=(const XmlStream&) = delete;

    /// False at the end. Throws InputError if the XML is malformed, and whatever the handler throws.
    bool advance();

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace bsps
