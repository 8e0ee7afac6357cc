-- { posts(where: { or: [{ title: { contains: "_" } }, { title: { ilike: "ANT%" } }], status: { notIn: ["draft"] } }) { title } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (
  select coalesce(to_json(posts_1."title"::text)::text, 'null') as v
  from "public"."posts" posts_1
  where
   posts_1."deleted_at" is null and ((posts_1."status" = any ($1::text[])) is not true)
   and (posts_1."title"::text like $2 escape '!' or posts_1."title"::text ilike $3 escape '!')
  order by posts_1."id" limit 100001) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  if(posts_page_2.title_1 is null, 'null', json_quote(convert(posts_page_2.title_1 using utf8mb4)))) as v
from (
  select posts_1.`id` as sort_0, posts_1.`title` as title_1
  from `posts` posts_1
  where
   posts_1.`deleted_at` is null
   and if(
    charset(posts_1.`status`) <> 'binary', 1, (18446744073709551615 + length(concat('joinery_raise:retyped', charset(posts_1.`status`)))))
   and ((posts_1.`status` in (convert(? using `utf8mb4`) collate `utf8mb4_bin`)) is not true)
   and (
    convert(convert(posts_1.`title` using utf8mb4) using utf8mb4
    ) collate utf8mb4_bin like convert(? using utf8mb4) collate utf8mb4_bin escape '!'
    or convert(lower(convert(convert(posts_1.`title` using utf8mb4) using utf8mb4)) using utf8mb4
    ) collate utf8mb4_bin like convert(lower(convert(? using utf8mb4)) using utf8mb4) collate utf8mb4_bin escape '!')
  order by posts_1.`id` limit 100001) posts_page_2
order by posts_page_2.sort_0;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  if (posts_page_2.title_1 is null, 'null', json_quote(convert (posts_page_2.title_1 using utf8mb4)))) as v
from (
  select posts_1.`id` as sort_0, posts_1.`title` as title_1
  from `posts` posts_1
  where
   posts_1.`deleted_at` is null
   and if (
    charset (posts_1.`status`) <> 'binary', 1, (18446744073709551615 + length(concat('joinery_raise:retyped', charset (posts_1.`status`))))
   ) and ((posts_1.`status` in (convert (? using `utf8mb4`) collate `utf8mb4_bin`)) is not true)
   and (
    convert (convert (posts_1.`title` using utf8mb4) using utf8mb4
    ) collate utf8mb4_bin like convert (? using utf8mb4) collate utf8mb4_bin escape '!'
    or convert (lower(convert (convert (posts_1.`title` using utf8mb4) using utf8mb4)) using utf8mb4
    ) collate utf8mb4_bin like convert (lower(convert (? using utf8mb4)) using utf8mb4) collate utf8mb4_bin escape '!')
  order by posts_1.`id` limit 100001) posts_page_2
order by posts_page_2.sort_0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (
  select json_quote(cast(posts_page_2.title_1 as text)) as v
  from (
    select posts_1."id" as sort_0, posts_1."title" as title_1
    from "posts" posts_1
    where
     (random() & 255 or joinery_tick (posts_1."id")) and posts_1."deleted_at" is null
     and ((posts_1."status" in (select value from json_each(?))) is not true)
     and (cast(posts_1."title" as text) glob ? or cast(posts_1."title" as text) glob ?)
    order by posts_1."id" limit 100001) posts_page_2
  order by posts_page_2.sort_0 limit -1 offset 0) r;
