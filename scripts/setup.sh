# Shared by the scripts in this folder and in bench/. Source it; it moves to the project's root.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# Installs those of the Debian packages listed in the given files that are missing.
install_packages() {
  local wanted missing=() as_root=()
  wanted=$(grep -hv '^#' "$@")
  if ! command -v apt-get >/dev/null; then
    echo "No apt-get here. If the build fails, install your system's packages for:" $wanted >&2
    return
  fi
  for package in $wanted; do
    dpkg-query -W -f='${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || as_root=(sudo)
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${missing[@]}"
}

# Makes build/venv hold the Python tools, and puts it on the PATH.
use_python_tools() {
  if ! cmp -s scripts/requirements.txt build/venv/requirements.txt; then
    python3 -m venv build/venv
    build/venv/bin/pip install --quiet --no-compile --disable-pip-version-check -r scripts/requirements.txt
    cp scripts/requirements.txt build/venv/
  fi
  PATH=$PWD/build/venv/bin:$PATH
}

# The CMake options that leave no part out.
everything=(-DQUOIN_TESTS=ON -DQUOIN_MPI=ON -DQUOIN_PYTHON=ON -DPython_EXECUTABLE="$PWD/build/venv/bin/python")

# Configures build/ with the given CMake options. Files compile in batches, in half the time.
configure() {
  local generator=(-G Ninja)
  [[ ! -f build/CMakeCache.txt ]] || generator=()
  cmake -S . -B build "${generator[@]}" --log-level=WARNING -DCMAKE_UNITY_BUILD=ON "$@"
}

build() {
  cmake --build build --parallel "$(nproc)" "$@"
}

memory_checks="-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS"

# Configures build/$1 with the compiler flags $2, and any further CMake options.
configure_checked() {
  cmake -S . -B "build/$1" -G Ninja --log-level=WARNING -DQUOIN_CUDA=OFF -DQUOIN_TCL=OFF \
    -DCMAKE_BUILD_TYPE=Checked -DCMAKE_CXX_FLAGS="-O1 -gline-tables-only $2" -DCMAKE_CXX_COMPILER=clang++ \
    -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=16 -DCMAKE_DISABLE_PRECOMPILE_HEADERS=ON "${@:3}"
}
