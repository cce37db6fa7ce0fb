package dev.partwise.files.removal;

/** Published in the transaction that erases a folder of this space, after its entries are gone. */
public record FolderErased(String owner) {}
