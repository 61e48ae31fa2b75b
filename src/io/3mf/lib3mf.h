// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <Model/COM/NMR_DLLInterfaces.h>

#include <array>
#include <memory>
#include <string>

#include "whittle/error.h"

namespace whittle::internal {

/// An object of lib3mf's C interface. Its calls throw `Failure` with the library's message.
template <class Failure>
class Lib3mf_object {
 public:
  static Lib3mf_object new_model() {
    NMR::PLib3MFBase* model = nullptr;
    if (NMR::lib3mf_createmodel(&model) != 0) throw std::bad_alloc();
    return Lib3mf_object(model);
  }

  NMR::PLib3MFBase* get() const { return object_.get(); }

  template <class Function, class... Arguments>
  void call(Function function, Arguments... arguments) const {
    if (function(get(), arguments...) == 0) return;
    DWORD code = 0;
    const char* message = nullptr;
    NMR::lib3mf_getlasterror(get(), &code, &message);
    throw Failure(message != nullptr ? message : "lib3mf failed");
  }
  /// What the function writes to its last argument.
  template <class Value, class Function, class... Arguments>
  Value value(Function function, Arguments... arguments) const {
    Value result{};
    call(function, arguments..., &result);
    return result;
  }
  template <class Function, class... Arguments>
  Lib3mf_object object(Function function, Arguments... arguments) const {
    return Lib3mf_object(value<NMR::PLib3MFBase*>(function, arguments...));
  }
  template <class Function, class... Arguments>
  std::string text(Function function, Arguments... arguments) const {
    std::string result(value<ULONG>(function, arguments..., nullptr, ULONG{0}) + 1, '\0');
    value<ULONG>(function, arguments..., result.data(), static_cast<ULONG>(result.size()));
    return result.substr(0, result.find('\0'));
  }

 private:
  explicit Lib3mf_object(NMR::PLib3MFBase* object)
      : object_(object, [](NMR::PLib3MFBase* own) { NMR::lib3mf_release(own); }) {}
  std::shared_ptr<NMR::PLib3MFBase> object_;
};

/// In metres, in the order of `NMR::eModelUnit`.
constexpr std::array units_of_3mf{1e-6, 0.001, 0.01, 0.0254, 0.3048, 1.0};

}  // namespace whittle::internal
