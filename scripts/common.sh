# Shared by the scripts in this folder. Source it; it moves to the root of the checkout.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
root=$PWD
export PATH="$PATH:$HOME/.cargo/bin"
# Every copy of the source builds here, so the crate is compiled once for each R and each profile.
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$root/src/rust/target}

run_packages=(r-base-core r-base-dev r-cran-cli)
build_packages=("${run_packages[@]}" pandoc xz-utils r-cran-{knitr,rmarkdown,jsonlite})
test_packages=(
  "${build_packages[@]}" qpdf r-bioc-{biobase,limma,summarizedexperiment}
  r-cran-{bit64,broom,codetools,data.table,dplyr,ggm,haven,igraph,lavaan,magrittr,mass,matrix,nlme}
  r-cran-{nnet,psych,survival,testthat,tibble,utf8,withr}
)

arm_packages=(qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross libz3-4)

# Installs those of the named Debian packages that are missing.
install_missing() {
  if ! command -v apt-get >/dev/null; then
    echo "This is not Debian or Ubuntu. Going on, assuming the equivalents of: $*" >&2
    return
  fi
  local package missing=() sudo=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || sudo=(sudo)
  echo "Installing ${missing[*]}"
  "${sudo[@]}" apt-get update -qq
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# Makes a folder, named in $scratch, that is removed when the script ends.
make_scratch() {
  scratch=$(mktemp -d)
  trap 'rm -rf "$scratch"' EXIT
}

# Copies the source to a new folder, without Cargo's cache or other build products.
copy_source() {
  mkdir -p "$1"
  tar -c --exclude=./.git --exclude=./src/rust/target --exclude=./docs --exclude='*.tar.gz' \
    --exclude='*.o' --exclude='*.so' --exclude='*.Rcheck' . | tar -x -C "$1"
}

# Installs a copy of the source in a scratch library, and puts that first on R's path.
install_in_scratch() {
  mkdir -p "$scratch/library"
  export R_LIBS="$scratch/library${R_LIBS:+:$R_LIBS}"
  copy_source "$scratch/installed"
  R CMD INSTALL --library="$scratch/library" "$scratch/installed" >"$scratch/install.log" 2>&1 ||
    { cat "$scratch/install.log" && return 1; }
}
