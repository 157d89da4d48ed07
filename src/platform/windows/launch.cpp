#include "platform/windows/launch.h"

#include <algorithm>

namespace trimpot::win32 {
namespace {

// As the C library of the program will take it apart again.
std::wstring quotedArgument(std::wstring_view argument) {
  std::wstring text = L"\"";
  std::size_t backslashes = 0;
  for (const wchar_t letter : argument) {
    if (letter == L'"') text.append(backslashes + 1, L'\\');
    backslashes = letter == L'\\' ? backslashes + 1 : 0;
    text += letter;
  }
  return text.append(backslashes, L'\\') + L'"';
}

std::wstring environmentWith(const std::string& variable) {
  std::wstring block;
  if (!variable.empty()) block = toWide(variable) + L'\0';
  wchar_t* own = ::GetEnvironmentStringsW();
  for (std::wstring_view entry = own; !entry.empty(); entry = entry.data() + entry.size() + 1)
    block.append(entry) += L'\0';
  ::FreeEnvironmentStringsW(own);
  return block + L'\0';
}

}  // namespace

Launch::Launch(int input, int output, int errors) {
  for (const int stream : {input, output, errors}) pass(stream);
}

int Launch::pass(int descriptor) {
  auto copy = Descriptor::copyOf(descriptor);
  if (!copy) copy = openPath("NUL", GENERIC_READ | GENERIC_WRITE);  // A program with no console has no streams.
  ::SetHandleInformation(handleOf(copy), HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);
  return passed_.emplace_back(std::move(copy)).get();
}

Launch::Started Launch::start(const std::string& program, const std::vector<std::string>& arguments, DWORD flags,
                              const std::string& variable) {
  std::vector<HANDLE> handles(passed_.size());
  std::ranges::transform(passed_, handles.begin(), [](const Descriptor& each) { return handleOf(each); });
  SIZE_T size = 0;
  ::InitializeProcThreadAttributeList(nullptr, 1, 0, &size);
  std::vector<char> attributes(size);
  STARTUPINFOEXW startup{{.cb = sizeof startup,
                          .dwFlags = STARTF_USESTDHANDLES,
                          .hStdInput = handles[0],
                          .hStdOutput = handles[1],
                          .hStdError = handles[2]},
                         reinterpret_cast<LPPROC_THREAD_ATTRIBUTE_LIST>(attributes.data())};
  ::InitializeProcThreadAttributeList(startup.lpAttributeList, 1, 0, &size);
  ::UpdateProcThreadAttribute(startup.lpAttributeList, 0, PROC_THREAD_ATTRIBUTE_HANDLE_LIST, handles.data(),
                              handles.size() * sizeof(HANDLE), nullptr, nullptr);

  const auto path = systemPath(program);
  auto line = quotedArgument(path);
  for (const auto& argument : arguments) line += L' ' + quotedArgument(toWide(argument));
  auto environment = environmentWith(variable);
  PROCESS_INFORMATION child{};
  // Under Wine about one start in a thousand fails in this way, before the program has run.
  DWORD error = ERROR_INTERNAL_ERROR;
  for (int tries = 0; tries < 3 && error == ERROR_INTERNAL_ERROR; ++tries) {
    const bool isStarted = ::CreateProcessW(path.c_str(), line.data(), nullptr, nullptr, TRUE,
                                            flags | EXTENDED_STARTUPINFO_PRESENT | CREATE_UNICODE_ENVIRONMENT,
                                            environment.data(), nullptr, &startup.StartupInfo, &child);
    error = isStarted ? 0 : ::GetLastError();
  }
  ::DeleteProcThreadAttributeList(startup.lpAttributeList);
  const auto thread = own(child.hThread);
  return {own(child.hProcess), static_cast<int>(child.dwProcessId), error};
}

Descriptor makeJob() {
  auto job = own(::CreateJobObjectW(nullptr, nullptr));
  JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits{};
  limits.BasicLimitInformation.LimitFlags =
      JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION;
  ::SetInformationJobObject(handleOf(job), JobObjectExtendedLimitInformation, &limits, sizeof limits);
  return job;
}

}  // namespace trimpot::win32
