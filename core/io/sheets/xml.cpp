#include "core/io/sheets/xml.h"

#include <expat.h>

#include <charconv>
#include <exception>

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/io/packed.h"

namespace bsps {
namespace {

std::string_view local_name(std::string_view name) {
    return name.substr(name.find(':') + 1);
}

}  // namespace

std::string_view XmlElement::operator[](std::string_view attribute) const {
    for (const char** pair = attributes; *pair != nullptr; pair += 2) {
        if (local_name(pair[0]) == attribute) return pair[1];
    }
    return {};
}

std::size_t XmlElement::count(std::string_view attribute, std::size_t otherwise) const {
    const std::string_view text = (*this)[attribute];
    std::uint32_t value = 0;
    return std::from_chars(text.begin(), text.end(), value).ec == std::errc() ? value : otherwise;
}

struct XmlStream::State {
    ByteStream bytes;
    std::string shown;
    XmlHandler handler;
    std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser{XML_ParserCreate(nullptr), XML_ParserFree};
    std::exception_ptr failure;
    std::size_t depth = 0;
    std::size_t unparsed = 0;  ///< Bytes since the last event, all of which the parser holds.
    bool finished = false;

    /// No exception may pass through the parser, which is C.
    template <class Action>
    static void call(void* data, const Action& action) {
        State& state = *static_cast<State*>(data);
        state.unparsed = 0;
        try {
            if (!state.failure) action(state);
        } catch (...) {
            state.failure = std::current_exception();
            XML_StopParser(state.parser.get(), XML_FALSE);
        }
    }

    [[noreturn]] void refuse_malformed() const { refuse("{} is damaged: its XML cannot be read.", shown); }
};

XmlStream::XmlStream(const std::string& source, const std::string& shown, XmlHandler handler)
    : state_(new State{{source, shown}, shown, std::move(handler)}) {
    XML_Parser parser = state_->parser.get();
    XML_SetUserData(parser, state_.get());
    XML_SetStartElementHandler(parser, [](void* data, const char* name, const char** attributes) {
        State::call(data, [&](State& s) {
            if (++s.depth > 200) s.refuse_malformed();
            s.handler.start({local_name(name), attributes});
        });
    });
    XML_SetEndElementHandler(parser, [](void* data, const char* name) {
        State::call(data, [&](State& s) {
            --s.depth;
            if (s.handler.end) s.handler.end(local_name(name));
        });
    });
    XML_SetCharacterDataHandler(parser, [](void* data, const char* text, int length) {
        State::call(data, [&](State& s) {
            if (s.handler.text) s.handler.text(std::string_view(text, length));
        });
    });
    XML_SetStartDoctypeDeclHandler(parser, [](void* data, const char*, const char*, const char*, int) {
        State::call(data, [](State& s) { s.refuse_malformed(); });
    });
}

XmlStream::~XmlStream() = default;

bool XmlStream::advance() {
    State& s = *state_;
    if (s.finished) return false;
    const std::string_view piece = s.bytes.next();
    s.finished = piece.empty();
    s.unparsed += piece.size();
    const XML_Status status = XML_Parse(s.parser.get(), piece.data(), piece.size(), s.finished ? 1 : 0);
    if (s.failure) std::rethrow_exception(s.failure);
    if (status != XML_STATUS_OK || s.unparsed > 8 * limits::cell_bytes) s.refuse_malformed();
    return true;
}

}  // namespace bsps
