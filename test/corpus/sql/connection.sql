-- { postsConnection(orderBy: [{ publishedAt: ASC }], first: 3) { totalCount nodes { title } pageInfo { hasNextPage endCursor } } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select concat_ws(
    ',', coalesce((+ (select count(*) from "public"."posts" posts_1 where posts_1."deleted_at" is null))::text, 'null'),
    '[' || array_to_string(array(select concat_ws(
        ',', coalesce(to_json(posts_2."title"::text)::text, 'null'), coalesce(to_json(posts_2."published_at")::text, 'null'),
        coalesce('"' || (+ posts_2."id")::text || '"', 'null'))
      from "public"."posts" posts_2
      where posts_2."deleted_at" is null
      order by posts_2."published_at" nulls last, posts_2."id" limit 4),
     ',') || ']') as v
  offset 0) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  coalesce((select count(*) from `posts` posts_1 where posts_1.`deleted_at` is null), 'null'), ',',
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4),
         if(posts_page_3.title_2 is null, 'null', json_quote(convert(posts_page_3.title_2 using utf8mb4))), ',',
         coalesce(concat('"', posts_page_3.published_at_3, '"'), 'null'), ',', coalesce(concat('"', posts_page_3.id_4, '"'), 'null')),
        ',')
       order by posts_page_3.sort_0 is null, posts_page_3.sort_0, posts_page_3.sort_1 separator ''),
      ''),
     count(*), ']')
   from (
     select
      posts_2.`published_at` as sort_0, posts_2.`id` as sort_1, posts_2.`title` as title_2, posts_2.`published_at` as published_at_3,
      posts_2.`id` as id_4
     from `posts` posts_2
     where posts_2.`deleted_at` is null
     order by posts_2.`published_at` is null, posts_2.`published_at`, posts_2.`id` limit 4) posts_page_3)) as v;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  coalesce((select count(*) from `posts` posts_1 where posts_1.`deleted_at` is null), 'null'), ',',
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4),
         if (posts_page_3.title_2 is null, 'null', json_quote(convert (posts_page_3.title_2 using utf8mb4))), ',',
         coalesce(concat('"', posts_page_3.published_at_3, '"'), 'null'), ',', coalesce(concat('"', posts_page_3.id_4, '"'), 'null')),
        ',')
       order by posts_page_3.sort_0 is null, posts_page_3.sort_0, posts_page_3.sort_1 separator ''),
      ''),
     count(*), ']')
   from (
     select
      posts_2.`published_at` as sort_0, posts_2.`id` as sort_1, posts_2.`title` as title_2, posts_2.`published_at` as published_at_3,
      posts_2.`id` as id_4
     from `posts` posts_2
     where posts_2.`deleted_at` is null
     order by posts_2.`published_at` is null, posts_2.`published_at`, posts_2.`id` limit 4) posts_page_3)) as v;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select concat_ws (
    ',',
    json_quote((select count(*) from "posts" posts_1 where (random() & 255 or joinery_tick (posts_1."id")) and posts_1."deleted_at" is null)
    ),
    (select '[' || coalesce(group_concat(concat_ws (
         ',', json_quote(cast(posts_page_3.title_2 as text)),
         json_quote(coalesce(
           case
            when typeof(posts_page_3.published_at_3) = 'text' then strftime('%Y-%m-%dT%H:%M:%S', posts_page_3.published_at_3) || case
             when instr(posts_page_3.published_at_3, '.') then substr(
              printf('%.6f', min(cast(substr(posts_page_3.published_at_3, instr(posts_page_3.published_at_3, '.')) as real), 0.999999)), 2)
             else '.000000'
            end
            else strftime(
             '%Y-%m-%dT%H:%M:%f',
             case when abs(posts_page_3.published_at_3) > 1e11 then posts_page_3.published_at_3 / 1000.0 else posts_page_3.published_at_3
             end, 'auto') || '000'
           end, posts_page_3.published_at_3)),
         json_quote(cast(posts_page_3.id_4 as text))),
        ','
        order by posts_page_3.sort_0 nulls last, posts_page_3.sort_1),
       '') || ']'
     from (select coalesce(
         case
          when typeof(posts_2."published_at") = 'text' then strftime('%Y-%m-%dT%H:%M:%S', posts_2."published_at") || case
           when instr(posts_2."published_at", '.') then substr(
            printf('%.6f', min(cast(substr(posts_2."published_at", instr(posts_2."published_at", '.')) as real), 0.999999)), 2)
           else '.000000'
          end
          else strftime(
           '%Y-%m-%dT%H:%M:%f',
           case when abs(posts_2."published_at") > 1e11 then posts_2."published_at" / 1000.0 else posts_2."published_at" end, 'auto'
          ) || '000'
         end, posts_2."published_at") as sort_0,
        posts_2."id" as sort_1, posts_2."title" as title_2, posts_2."published_at" as published_at_3, posts_2."id" as id_4
       from "posts" posts_2
       where (random() & 255 or joinery_tick (posts_2."id")) and posts_2."deleted_at" is null
       order by coalesce(
         case
          when typeof(posts_2."published_at") = 'text' then strftime('%Y-%m-%dT%H:%M:%S', posts_2."published_at") || case
           when instr(posts_2."published_at", '.') then substr(
            printf('%.6f', min(cast(substr(posts_2."published_at", instr(posts_2."published_at", '.')) as real), 0.999999)), 2)
           else '.000000'
          end
          else strftime(
           '%Y-%m-%dT%H:%M:%f',
           case when abs(posts_2."published_at") > 1e11 then posts_2."published_at" / 1000.0 else posts_2."published_at" end, 'auto'
          ) || '000'
         end, posts_2."published_at") nulls last,
        posts_2."id"
       limit 4) posts_page_3)) as v
  limit -1 offset 0) r;
