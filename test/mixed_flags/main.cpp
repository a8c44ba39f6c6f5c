// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

bool first_part();
bool second_part();

int main() {
  return first_part() && second_part() ? 0 : 1;
}
