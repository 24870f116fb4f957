# Reads QEMU's `-d in_asm,exec,nochain` log of a 64-bit ARM program. Prints the address of each
# basic block as it runs, and writes to the file `counts` how many instructions ran: all, vector,
# table lookups, AES rounds and SHA3.

# A block is listed just before it first runs.
/^Trace/ {
  split($4, fields, "/")
  block = fields[2]
  print block
  runs[block]++
  if (listed) {
    for (kind in listing) kinds[block, kind] = listing[kind]
    split("", listing)
    listed = 0
  }
  next
}

# An address, the encoding in hex, and the mnemonic.
/^0x/ {
  listed = 1
  listing["all"]++
  # Bits 27 and 26 are set in whatever uses the vector registers.
  if ($2 ~ /^.[c-f]/) listing["vector"]++
  if ($3 == "tbl") listing["tbl"]++
  if ($3 == "aese") listing["aes"]++
  # QEMU's disassembler does not know EOR3, BCAX, RAX1 and XAR by name.
  if ($2 ~ /^ce/) listing["sha3"]++
}

END {
  number = split("all vector tbl aes sha3", names, " ")
  for (i = 1; i <= number; i++) {
    total = 0
    for (block in runs) total += runs[block] * kinds[block, names[i]]
    printf "%.0f%s", total, (i < number ? " " : "\n") > counts
  }
}
