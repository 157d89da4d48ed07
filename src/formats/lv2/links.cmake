list(APPEND format_links dep::lilv dep::serd dep::sord dep::sratom dep::suil)
